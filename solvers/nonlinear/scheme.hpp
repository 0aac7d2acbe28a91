#pragma once

#include "solvers/nonlinear/history.hpp"
#include "solvers/nonlinear/solver_settings.hpp"
#include "solvers/nonlinear/system.hpp"

namespace osier {

/// One step of any scheme, of any length. With D the slope of a step, the rate r at its stage is
///   gamma r + (1 - gamma) r_before = a D + (1 - a) D_before.
/// The theta schemes have gamma = a = 1. The others take the `a` that centres both sides at the
/// same time, which keeps their second order when the length changes: gamma = 1 is then BDF2, and
/// gamma = 1 / (1 + spectral radius) is generalised-alpha. Their stage is at the share gamma.
class SchemeStep {
 public:
  /// The settings and the history must outlive it.
  SchemeStep(const TimeSettings& settings, const History& history, double end_time);

  const Stage& stage() const { return stage_; }
  /// In the rule by which the step integrates a rate.
  double end_weight() const { return centred_ ? 0.5 : stage_.share; }
  /// A first guess of the stage's fields.
  Vector predict(const NonlinearSystem& system) const;
  /// The state about which a semi-implicit step is linear. Its order is the scheme's and no higher,
  /// for stability. The last pressure is left as it is.
  Vector extrapolate_explicit_terms(const NonlinearSystem& system) const;
  /// The history after the step, given the solution at its stage.
  History advance(const NonlinearSystem& system, const State& solution) const;
  /// Estimates the error that this step made in each entry. None during the start-up.
  std::optional<Vector> local_error(const History& after) const;

 private:
  const TimeSettings& settings_;
  const History& history_;
  double length_;
  bool centred_;
  Stage stage_;
};

/// Every scheme starts with this many short steps of backward Euler. They need no rate, and damp
/// whatever in the initial state does not fit the equations. It does so again after a kink.
inline constexpr int start_up_steps = 2;

bool is_of_first_order(const TimeSettings& settings);
bool is_backward_euler(const TimeSettings& settings);

}  // namespace osier
