#include "solvers/nonlinear/steady.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace osier {

std::optional<std::string> SteadySolver::attempt(const Vector& x, double load, double tolerance) {
  system_.set_load(load);
  try {
    newton_.solve(x, tolerance);
  } catch (const Error& error) {
    if (error.fault() != Fault::solver) throw;
    return error.what();
  }
  load_ = load;
  return std::nullopt;
}

Vector SteadySolver::solve(const std::optional<Vector>& guess, double tolerance) {
  if (guess) {
    const auto failure = attempt(*guess, 1, tolerance);
    if (!failure) return *guess;
    observer_.notice(fmt::format("{}; starting again from rest", *failure));
  }

  constexpr double smallest_increment = 1.0 / 1024;
  constexpr int easy_iterations = 4;
  constexpr int wandering_iterations = 8;
  Vector x = system_.make_vector("osier::steady::state");

  double increment = guess ? 0.25 : 1;
  while (load_ < 1) {
    increment = std::min(increment, 1 - load_);
    const double load = increment < 1 - load_ ? load_ + increment : 1;
    if (increment < 1) observer_.notice(fmt::format("load {:.4g} %", 100 * load));
    const Vector trial = clone("osier::steady::state", x);
    system_.add_rest_state(trial, {{load - load_, system_.stage().time}});
    const std::int64_t before = newton_.counts().newton;
    const auto failure =
        attempt(trial, load, load < 1 ? std::max(tolerance, guess_tolerance) : tolerance);
    if (!failure) {
      const std::int64_t taken = newton_.counts().newton - before;
      if (taken > wandering_iterations && steps_in && steps_in())
        throw solver_error("Newton's method has wandered, and may have found a false solution.");
      x = trial;
      if (taken <= easy_iterations) increment *= 2;
      continue;
    }
    if (steps_in && steps_in()) throw solver_error(*failure + ".");
    increment /= 4;
    // Steps that are tiny beside the load already carried mean that a limit is near.
    if (increment < std::max(smallest_increment, load_ / 200)) {
      system_.set_load(load_);
      system_.set_state(x);
      throw solver_error(
          fmt::format("no steady state beyond {:.3g} % of the load: {}.", 100 * load_, *failure));
    }
    observer_.notice(fmt::format("{}; taking a smaller step in the load", *failure));
  }
  return x;
}

}  // namespace osier
