#pragma once

#include <functional>
#include <optional>

#include "solvers/nonlinear/newton.hpp"

namespace osier {

/// Finds the steady state on one level: from a guess if there is one and Newton's method converges
/// from it, and otherwise from rest, raising the load in as few steps as it can.
class SteadySolver {
 public:
  SteadySolver(NonlinearSystem& system, Newton& newton, Observer& observer)
      : system_(system), newton_(newton), observer_(observer) {}

  /// Throws a solver Error if it does not reach the full load. At a limit it leaves the system at
  /// the last state that it found.
  Vector solve(const std::optional<Vector>& guess, double tolerance);

  /// The largest part of the load that has been solved for.
  double load_reached() const { return load_; }

  /// Asked after each failure, and after a solve that took many steps. True means that the caller
  /// has a better remedy, and ends the solve.
  std::function<bool()> steps_in;

 private:
  /// Returns why it failed, or nothing.
  std::optional<std::string> attempt(const Vector& x, double load, double tolerance);

  NonlinearSystem& system_;
  Newton& newton_;
  Observer& observer_;
  double load_ = 0;
};

/// Enough for a state that is only the start of another solve.
inline constexpr double guess_tolerance = 1e-3;

}  // namespace osier
