#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// Mends the cells that folded when some nodes moved from `before`, by letting ever more of the
/// nodes around them follow. Pinned nodes stay. Nodes on a face that `is_border(cell, face)` slide
/// in it if it is flat, and else stay. Returns a cell that could not be mended.
std::optional<int> unfold(Mesh& mesh, const std::vector<Point>& before,
                          const std::function<bool(int)>& is_pinned,
                          const std::function<bool(int, int)>& is_border);

}  // namespace osier
