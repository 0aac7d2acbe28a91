#pragma once

#include <functional>

#include "core/periodic_signal.hpp"
#include "solvers/nonlinear/newton.hpp"
#include "solvers/nonlinear/scheme.hpp"

namespace osier {

/// Advances from one reported time to the next, in as many substeps as convergence and the error
/// control ask for.
class TimeStepper {
 public:
  TimeStepper(NonlinearSystem& system, Newton& newton, const SolverSettings& solver,
              const TimeSettings& settings, Observer& observer, History history);

  /// Always that of a converged step, also after a failure.
  const History& history() const { return history_; }
  bool finished() const;
  /// Throws a solver Error if even the shortest substep fails. Returns false if `steps_in` did.
  bool advance();
  /// Forgets the rates, as at t = 0.
  void start_afresh();

  /// Those whose kinks to start afresh at; see `find_kinks`.
  std::vector<Signal> signals;
  /// Told of each substep that is taken: its length, and the weight that the scheme gives its end
  /// in an integral over it.
  std::function<void(double length, double end_weight)> on_substep;
  /// Asked after each that fails, with its length. True means that the caller has a better remedy.
  std::function<bool(double length)> steps_in;

 private:
  double next_report() const;
  /// Takes a substep, or else shortens the next. These return false if `steps_in` did.
  bool attempt(double end_time);
  bool advance_to(double time);
  History solve(const SchemeStep& step);
  /// Over the tolerance, or nothing if it is not known.
  std::optional<double> relative_error(const SchemeStep& step, const History& after) const;

  NonlinearSystem& system_;
  Newton& newton_;
  Observer& observer_;
  const SolverSettings& solver_;
  const TimeSettings& settings_;
  History history_;
};

}  // namespace osier
