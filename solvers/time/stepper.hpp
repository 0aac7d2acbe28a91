#pragma once

#include "solvers/newton.hpp"
#include "solvers/time/scheme.hpp"

namespace osier {

/// Advances from one reported time to the next, in as many substeps as convergence and the error
/// control ask for.
class TimeStepper {
 public:
  TimeStepper(CoupledSystem& system, Newton& newton, Observer& observer, History history);

  /// Always that of a converged step, also after a failure.
  const History& history() const { return history_; }
  bool finished() const;
  /// Throws a solver Error if even the shortest substep fails.
  void advance();

 private:
  double next_report() const;
  /// Takes a substep, or else shortens the next.
  void attempt(double end_time);
  History solve(const SchemeStep& step);
  void measure_immersed(History& history) const;
  /// Over the tolerance, or nothing if it is not known.
  std::optional<double> relative_error(const SchemeStep& step, const History& after) const;

  CoupledSystem& system_;
  Newton& newton_;
  Observer& observer_;
  const Problem& problem_;
  const TimeSettings& settings_;
  History history_;
};

}  // namespace osier
