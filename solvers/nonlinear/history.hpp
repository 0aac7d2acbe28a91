#pragma once

#include <deque>
#include <optional>

#include "solvers/nonlinear/stage.hpp"

namespace osier {

/// A state, or a derivative of one, and the time that it belongs to.
struct TimeLevel {
  double time;
  State value;
};

/// The latest first.
using TimeLevels = std::deque<TimeLevel>;

/// All that the next time steps depend on, and so all that a checkpoint holds of the solver.
struct History {
  double time = 0;
  /// Its pressure is extrapolated from the stages.
  State state;
  /// The states at the last stages, and the rates that the scheme gave them.
  TimeLevels stages;
  TimeLevels rates;
  /// The last steps' changes over their lengths, at their midpoints.
  TimeLevels slopes;
  /// The time at which the last rate is of second order.
  double rate_time = 0;

  /// The last time that results were due, and how many such times there have been.
  double reported = 0;
  std::int64_t steps = 0;
  std::int64_t substeps = 0;
  /// The substeps before the scheme last started afresh, and since.
  std::int64_t fresh_start = 0;
  std::int64_t since_start() const { return substeps - fresh_start; }
  /// The longest that the next substep may be, and how many must succeed before that grows.
  double next_length = 0;
  int growth_delay = 0;
  double peak_velocity = 0;
  double peak_displacement = 0;
  double smallest_volume_ratio = HUGE_VAL;
  /// Of an immersed solid. It follows from the state, and is not saved.
  std::optional<double> solid_volume_change;
};

struct WeightedState {
  double weight;
  const State& state;
};

State weighted_sum(const std::vector<WeightedState>& terms);

/// Those of the levels in `extrapolate`.
std::vector<double> extrapolation_weights(const TimeLevels& levels, size_t count, double time);

/// The polynomial through the first `count` levels, or through all if there are fewer.
Vector extrapolate(const TimeLevels& levels, size_t count, double time);

}  // namespace osier
