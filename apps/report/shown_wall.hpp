#pragma once

#include "core/mesh/bounds.hpp"
#include "solvers/output/wall_surface.hpp"

namespace osier {

Bounds bounds_around(const std::vector<Point>& points);

/// The wall as triangles to look at, with at most so many points and with its scalar fields. An
/// axisymmetric wall is revolved, and a plane one becomes a band on the fluid's side.
WallSurface shown_wall(const WallSurface& wall, size_t most_points);

}  // namespace osier
