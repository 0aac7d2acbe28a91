#pragma once

#include "kernels/equations.hpp"
#include "kernels/tensor_cell/batches.hpp"

namespace osier {

/// y += J x on all cells but those of general solids. This hottest kernel has a compile unit to
/// itself, since what nvcc makes of it depends on its neighbours.
void add_plain_jacobian(const Batches& batches, Part part, const CoupledEquations& equations,
                        const Vector& x, const Vector& y);

}  // namespace osier
