#pragma once

#include <optional>
#include <string>

#include "solvers/nonlinear/observer.hpp"
#include "solvers/nonlinear/stage.hpp"

namespace osier {

/// Equations F(x) = 0 and their Jacobian, at a state that they remember: all that Newton's method,
/// load stepping and the time schemes know of a problem. All functions are collective.
///
/// Boundary values and other linear, local relations have no rows: Newton's method meets them at
/// its start, and every correction keeps them. The entries of F that they would occupy are zero.
class NonlinearSystem {
 public:
  /// The named parts of a vector. A pressure has no rate of its own.
  enum class Block { velocity, pressure, displacement };

  virtual ~NonlinearSystem() = default;

  virtual const Communicator& ranks() const = 0;
  virtual int size() const = 0;
  Vector make_vector(const std::string& label) const { return zeros<double>(label, size()); }
  /// Empty if the system has no such part.
  virtual Vector block(Block which, const Vector& x) const = 0;

  /// A state must be set after it.
  virtual void set_stage(const Stage& stage) = 0;
  virtual const Stage& stage() const = 0;
  bool is_steady() const { return stage().is_steady(); }
  /// Scales all that drives the problem.
  virtual void set_load(double load) = 0;
  virtual void set_state(const Vector& x) = 0;
  /// With what follows from x, which must be the last state that was set.
  virtual State whole_state(const Vector& x) const = 0;
  /// Adds what would balance the full load if nothing moved, as far as that is plain to see, in a
  /// weighted sum over times. It is for first guesses.
  virtual void add_rest_state(const Vector& x, const std::vector<WeightedTime>& terms) const = 0;

  /// The change that makes the state meet the relations that have no rows.
  virtual Vector boundary_defect() const = 0;
  /// Whether these depend on the state.
  virtual bool boundary_values_move() const = 0;
  virtual void residual(const Vector& r) const = 0;
  /// y = J x
  virtual void apply_jacobian(const Vector& x, const Vector& y) const = 0;

  /// The largest magnitude in each field.
  virtual PerField sizes(const Vector& x) const = 0;
  /// What the errors of fields of these sizes are measured against.
  virtual PerField scales(const PerField& sizes, double inverse_step) const = 0;
  /// The part of a first residual that a linear solve may leave without stirring the weakest field.
  virtual double linear_tolerance(const PerField& sizes) const = 0;
  /// The factor by which a Newton step may raise the residual and still be on its way.
  virtual double greatest_rise() const = 0;
  /// Factors that make the rows of a residual comparable.
  virtual Array<float> row_weights(const PerField& sizes) const = 0;

  /// Describes the most inverted cell, or is empty if there is none.
  virtual std::string inverted_cell() const = 0;
  /// Infinite if nothing deforms.
  virtual double smallest_volume_ratio() const = 0;
  /// Of a body that should keep its volume, if there is one.
  virtual std::optional<double> volume_change(const State& state) const = 0;
};

}  // namespace osier
