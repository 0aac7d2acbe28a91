#pragma once

#include "solvers/discrete/inlets.hpp"
#include "solvers/discrete/level.hpp"
#include "solvers/discrete/outlets.hpp"

namespace osier {

class ImmersedSolid;

/// The discrete equations F(x) = 0 on one level, and their Jacobian, at a state that it remembers.
///
/// Boundary values and the solid's kinematics are linear and local, so they have no rows: Newton's
/// method meets them at its start, and every correction keeps them. The entries of F that they
/// would occupy are zero.
class CoupledSystem {
 public:
  /// With an immersed solid, which must outlive it, only time steps can be solved.
  explicit CoupledSystem(const Level& level, ImmersedSolid* immersed = nullptr);

  const Level& level() const { return level_; }
  const CoupledEquations& equations() const { return equations_; }
  const LoadedFaces& loaded_faces() const { return loaded_faces_; }
  const Outlets& outlets() const { return outlets_; }
  const ImmersedSolid* immersed() const { return immersed_; }
  bool is_steady() const { return stage_.is_steady(); }

  /// A state must be set after it.
  void set_stage(const Stage& stage);
  /// Scales all that drives the problem: boundary values, surface loads and gravity.
  void set_load(double load) { equations_.load = load; }
  void set_state(const Vector& x);
  /// With what follows from x, which must be the last state that was set.
  State whole_state(const Vector& x) const;

  /// The change that makes the state meet its boundary values and the solid's kinematics.
  Vector boundary_defect() const;
  /// Whether the boundary values depend on the state.
  bool boundary_values_move() const { return !inlets_.empty(); }

  void residual(const Vector& r) const;
  /// y = J x
  void apply_jacobian(const Vector& x, const Vector& y) const;
  /// With the caller's term in place of the immersed solid's. It sees the ghosts of x and y.
  void apply_jacobian(const Vector& x, const Vector& y, const std::function<void()>& term) const;

  /// The cell terms alone, in all rows.
  Vector cell_residual() const;
  /// The fluid's cell terms at any state and rate, whose ghosts it fills. Those of its momentum on
  /// a wetted boundary are the force that the boundary exerts on it.
  Vector fluid_reactions(const Vector& state, const Vector& rate, double time) const;

  /// The row sums of the mass matrix, at the velocities.
  Vector lumped_fluid_mass() const;

  /// Zeroes the entries of a residual that are no equations.
  void keep_equation_rows(const Vector& r) const;

  /// A solid node has one unknown, in the place of its velocity. It stands for `time_scale` times
  /// as much displacement, and in a steady solve for no velocity. Turns z, whose displacement is
  /// zero on these nodes, into those changes.
  void expand_solid_motion(const Vector& z, double time_scale) const;
  /// Sets the solid's displacement in a change z to what its velocity means in this time step.
  void restore_kinematics(const Vector& z) const;

  /// Infinite if nothing deforms.
  double smallest_volume_ratio() const;
  /// Describes the most inverted cell, or is empty if there is none.
  std::string inverted_cell() const;

 private:
  void add_kinematic_defect(const Vector& change) const;

  const Level& level_;
  Stage stage_;
  CoupledEquations equations_;
  LoadedFaces loaded_faces_;
  Inlets inlets_;
  Outlets outlets_;
  ImmersedSolid* immersed_;
};

}  // namespace osier
