#pragma once

#include "solvers/discrete/level.hpp"

namespace osier {

/// The discrete equations F(x) = 0 on one level, and their Jacobian, at a state that it remembers.
///
/// Boundary values and the solid's kinematics are linear and local, so they have no rows: Newton's
/// method meets them at its start, and every correction keeps them. The entries of F that they
/// would occupy are zero.
class CoupledSystem {
 public:
  explicit CoupledSystem(const Level& level);

  const Level& level() const { return level_; }
  const CoupledEquations& equations() const { return equations_; }

  /// Scales all that drives the problem: boundary values, surface loads and gravity.
  void set_load(double load) { equations_.load = load; }
  void set_state(const Vector& x);

  /// The change that makes x meet its boundary values.
  Vector boundary_defect(const Vector& x) const;

  void residual(const Vector& r) const;
  /// y = J x
  void apply_jacobian(const Vector& x, const Vector& y) const;

  /// The cell terms alone, in all rows. Those of the fluid's momentum on a wetted boundary are the
  /// force that it exerts on the fluid.
  Vector cell_residual(Cells which) const;

  /// A solid node's one unknown w stands for the change `time_scale` w of its displacement, and for
  /// none of its velocity. Turns the velocities of z on such nodes into these changes.
  void expand_solid_motion(const Vector& z, double time_scale) const;

  /// Describes the most inverted cell, or is empty if there is none.
  std::string inverted_cell() const;

 private:
  void keep_equation_rows(const Vector& r) const;

  const Level& level_;
  CoupledEquations equations_;
};

}  // namespace osier
