#pragma once

#include <functional>
#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// The points at one distance from a centre or, given an axis, from a line through it.
struct RoundShape {
  Point centre{};
  /// Of unit length, or zero for a circle or a sphere.
  Point axis{};
  double radius = 0;

  Point nearest(const Point& position) const;
};

/// Moves nodes onto shapes. `shapes_at(cell, k)` are those of a cell's node k. The middles of the
/// edges, faces and cells around them follow, which spreads the bend evenly.
void snap(Mesh& mesh, const std::function<const std::vector<RoundShape>*(int, int)>& shapes_at);

}  // namespace osier
