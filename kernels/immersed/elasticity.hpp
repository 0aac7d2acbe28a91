#pragma once

#include "kernels/immersed/linear_cells.hpp"
#include "kernels/physics/material.hpp"

namespace osier {

/// On each Q1 cell, the integral of P : grad z + `mass` v . z for the test function z of each
/// corner.
void elastic_forces(const LinearCells& cells, const Material& material, const Vector& displacement,
                    double mass, const Vector& v, const Vector& at_corners);

/// The same, with the derivative of P in the direction v.
void elastic_force_changes(const LinearCells& cells, const Material& material,
                           const Vector& displacement, double mass, const Vector& v,
                           const Vector& at_corners);

}  // namespace osier
