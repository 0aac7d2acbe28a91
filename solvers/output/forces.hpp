#pragma once

#include <functional>
#include <vector>

#include "solvers/output/host_solution.hpp"

namespace osier {

// The momentum rows of a face's nodes hold the force on it, more accurately than a surface
// integral. `rows` are those of CoupledSystem::reactions. Both functions are collective.

/// By coarse cell and face.
using FaceTest = std::function<bool(int cell, int face)>;

/// What the fluid exerts on wetted faces.
Point fluid_force(const HostSolution& solution, const std::vector<Point>& rows,
                  const FaceTest& is_chosen);

/// What the supports on a solid's faces exert on it.
Point support_reaction(const HostSolution& solution, const std::vector<Point>& rows,
                       const FaceTest& is_chosen);

}  // namespace osier
