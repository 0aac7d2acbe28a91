#pragma once

#include "kernels/physics/material.hpp"
#include "solvers/fsi/problem.hpp"

namespace osier {

// From a region of a problem to what the kernels know of it.

Material make_material(const FluidRegion& fluid, const Problem& problem);
Material make_material(const SolidRegion& solid, const Problem& problem);

}  // namespace osier
