#pragma once

#include "kernels/cell/batches.hpp"
#include "kernels/physics/mesh_motion.hpp"

// The cell terms of the whole problem, exactly and in double. Rows lie where the unknowns do:
// momentum at the velocity, the volume constraint at the pressure, mesh motion at the displacement.
// These kernels know nothing of ranks or of boundary conditions.

namespace osier {

/// The equations, and the state at which they are evaluated.
struct CoupledEquations {
  /// Fields::flow for a fluid alone.
  Fields fields;
  MeshMotion mesh_motion;
  /// By batch, Gauss point, axis and lane; empty if there is none.
  Vector gravity;
  /// Scales the gravity.
  double load;
  /// With its ghosts filled.
  Vector state;
};

enum class Cells { all, fluid };

void add_cell_residual(const Batches& batches, const CoupledEquations& equations, Cells which,
                       const Vector& residual);

/// y += J x
void add_cell_jacobian(const Batches& batches, const CoupledEquations& equations, const Vector& x,
                       const Vector& y);

/// See `form_matrices`.
void cell_jacobian_matrices(const Batches& batches, const CoupledEquations& equations,
                            const Array<int>& which, const Vector& matrices);

struct WorstCell {
  double volume_ratio;
  int cell;
};

/// The smallest det F at a Gauss point of an owned cell, small-strain solids aside.
WorstCell most_compressed_cell(const Batches& batches, const CoupledEquations& equations);

}  // namespace osier
