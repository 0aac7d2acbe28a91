#pragma once

#include "kernels/immersed/linear_cells.hpp"
#include "kernels/physics/material.hpp"

namespace osier {

/// The integral of P : grad z on each Q1 cell, for the test function z of each corner.
void elastic_forces(const LinearCells& cells, const Material& material, const Vector& displacement,
                    const Vector& at_corners);

/// Its derivative in the direction `change`.
void elastic_force_changes(const LinearCells& cells, const Material& material,
                           const Vector& displacement, const Vector& change,
                           const Vector& at_corners);

}  // namespace osier
