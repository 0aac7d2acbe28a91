#pragma once

#include "kernels/immersed/linear_cells.hpp"
#include "kernels/immersed/links.hpp"

namespace osier {

/// The numbers at the corners of a Q1 quadrilateral, and those in its mass matrix.
inline constexpr int quadrilateral_size = 8;
inline constexpr int quadrilateral_mass_size = 16;

/// Cuts quadrilaterals along the edges of the fixed cells, and integrates on the pieces with the
/// undeformed measure. Each corner has a slot, which gets the velocity times its shape function.
/// `masses` gets the products of these functions, by the same rule.
Links link_overlaps(const FixedCells& fixed, const Vector& corners,
                    const Vector& undeformed_corners, const Vector& masses);

/// At the vertices, and over this rank's cells.
void multiply_by_mass(const LinearCells& cells, const Vector& masses, const Vector& x,
                      const Vector& y);

}  // namespace osier
