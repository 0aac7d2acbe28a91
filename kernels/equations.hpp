#pragma once

#include "core/layout.hpp"
#include "core/parallel/vector.hpp"
#include "kernels/physics/mesh_motion.hpp"

namespace osier {

/// The equations, and the state at which they are evaluated. All vectors have their ghosts filled.
///
/// Every time scheme comes down to one stage within the step. Momentum is balanced there, and the
/// state there is the unknown. In split cells the volume constraints and the mesh motion hold at
/// the step's end, and are weighted with `stage`, so that the Jacobian has the form of backward
/// Euler's.
struct CoupledEquations {
  /// Fields::flow for a fluid alone.
  Fields fields = Fields::flow;
  MeshMotion mesh_motion{};
  /// The root of each cell's stiffness in it.
  Array<float> mesh_stiffness_roots;
  /// From `CellKernels::sample_gravity`; empty if there is none.
  Vector gravity;
  /// The displacement whose strain is the prestrain, which the springs bear too. Empty for none.
  Vector predisplacement;
  /// Scales the gravity and the loads on faces.
  double load = 1;

  Vector state;
  /// The state's rate, and its derivative by the state. Empty and zero in a steady solve.
  Vector rate;
  double inverse_step = 0;
  /// What the rate of the element's subscales is taken from, as in Stage. Empty means zero.
  Vector subscale_anchor;
  /// The part of the step that lies before the stage.
  double stage = 1;
  /// The state at the end of the step.
  Vector end;

  /// The Jacobian then holds the fluid's mesh and the velocity that convects as given.
  bool semi_implicit = false;

  /// Whether the fluid has SUPG, and the rate that bounds its time scale.
  bool stabilized = false;
  double supg_rate = 0;
};

/// In a time step a solid's constraint is a change of volume per time, like the fluid's.
constexpr double solid_constraint_factor(double inverse_step) {
  return inverse_step > 0 ? inverse_step : 1;
}

}  // namespace osier
