#include "solvers/nonlinear/stepper.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "solvers/nonlinear/kinks.hpp"

namespace osier {
namespace {

// As parts of the reported step.
constexpr double shortest_substep = 1.0 / 1024;
/// Reported times closer than this are one.
constexpr double same_time = 0.01;

constexpr int successes_before_growth = 4;

double first_length(const TimeSettings& settings) {
  if (!settings.tolerance) return settings.step / (is_backward_euler(settings) ? 1 : 8);
  // No error estimate guards the start-up.
  return settings.step * std::max(std::sqrt(*settings.tolerance) / 16, shortest_substep);
}

}  // namespace

TimeStepper::TimeStepper(NonlinearSystem& system, Newton& newton, const SolverSettings& solver,
                         const TimeSettings& settings, Observer& observer, History history)
    : system_(system),
      newton_(newton),
      observer_(observer),
      solver_(solver),
      settings_(settings),
      history_(std::move(history)) {
  if (history_.substeps == 0) history_.next_length = first_length(settings_);
  history_.solid_volume_change = system_.volume_change(history_.state);
}

bool TimeStepper::finished() const {
  return history_.time >= settings_.end - 1e-9 * std::min(settings_.step, settings_.end);
}

double TimeStepper::next_report() const {
  const auto after = [&](double time) {
    const double next = (std::floor(time / settings_.step + same_time) + 1) * settings_.step;
    return next > settings_.end - same_time * settings_.step ? settings_.end : next;
  };
  // A run that failed between two reports may be restarted with a shorter step.
  const double next = after(history_.reported);
  return next > history_.time ? next : after(history_.time);
}

void TimeStepper::start_afresh() {
  history_.fresh_start = history_.substeps;
  history_.next_length = std::min(history_.next_length, first_length(settings_));
}

bool TimeStepper::advance() {
  const double report = next_report();
  if (!is_backward_euler(settings_)) {
    for (const double kink : find_kinks(signals, settings_, history_.reported, report)) {
      if (kink < history_.time) continue;
      if (!advance_to(kink)) return false;
      start_afresh();
    }
  }
  if (!advance_to(report)) return false;
  history_.reported = report;
  ++history_.steps;
  return true;
}

bool TimeStepper::advance_to(double time) {
  while (history_.time < time) {
    const double left = time - history_.time;
    const double pieces = std::ceil(left / history_.next_length - 2 * same_time);
    if (!attempt(pieces > 1 ? history_.time + left / pieces : time)) return false;
  }
  return true;
}

bool TimeStepper::attempt(double end_time) {
  const double length = end_time - history_.time;
  const double shortest = shortest_substep * settings_.step;
  const bool can_shorten = length > 1.5 * shortest;
  const SchemeStep step(settings_, history_, end_time);
  // What fails here, such as a solid that has left the fluid, no shorter step can mend.
  system_.set_stage(step.stage());
  History after;
  try {
    after = solve(step);
  } catch (const Error& error) {
    if (error.fault() != Fault::solver) throw;
    if (steps_in && steps_in(length)) {
      observer_.notice(fmt::format("at t = {:.7g} {}", history_.time, error.what()));
      return false;
    }
    if (!can_shorten) {
      throw solver_error(fmt::format("at t = {:.7g}, even in a step of {:.3g}: {}.", history_.time,
                                     length, error.what()));
    }
    observer_.notice(fmt::format("at t = {:.7g} {}; trying a step of {:.3g}", history_.time,
                                 error.what(), length / 2));
    history_.next_length = length / 2;
    history_.growth_delay = successes_before_growth;
    return true;
  }

  const bool may_grow = after.growth_delay == 0 && after.since_start() != 1;
  double factor = may_grow ? 2 : 1;
  if (const auto error = relative_error(step, after)) {
    const bool first_order = is_of_first_order(settings_);
    factor = std::clamp(0.85 * std::pow(*error, first_order ? -1.0 / 2 : -1.0 / 3), 0.2, factor);
    if (*error > 1 && can_shorten) {
      history_.next_length = std::max(factor * length, shortest);
      return true;
    }
    if (*error > 1) {
      observer_.notice(
          fmt::format("at t = {:.7g} the shortest step has {:.2g} times the error allowed",
                      history_.time, *error));
    }
  }
  after.growth_delay = std::max(after.growth_delay - 1, 0);
  after.next_length = std::clamp(factor * length, shortest, settings_.step);
  history_ = std::move(after);
  if (on_substep) on_substep(length, step.end_weight());
  return true;
}

History TimeStepper::solve(const SchemeStep& step) {
  const Vector x =
      solver_.semi_implicit ? step.extrapolate_explicit_terms(system_) : step.predict(system_);
  newton_.solve(x, solver_.tolerance);
  History after = step.advance(system_, system_.whole_state(x));
  after.solid_volume_change = system_.volume_change(after.state);
  const PerField sizes = system_.sizes(after.state.fields);
  after.peak_velocity = std::max(after.peak_velocity, sizes[velocity_field]);
  after.peak_displacement = std::max(after.peak_displacement, sizes[displacement_field]);
  after.smallest_volume_ratio =
      std::min(after.smallest_volume_ratio, system_.smallest_volume_ratio());
  return after;
}

std::optional<double> TimeStepper::relative_error(const SchemeStep& step,
                                                  const History& after) const {
  if (!settings_.tolerance) return std::nullopt;
  const auto error = step.local_error(after);
  if (!error) return std::nullopt;
  PerField peaks = system_.sizes(after.state.fields);
  peaks[velocity_field] = after.peak_velocity;
  peaks[displacement_field] = after.peak_displacement;
  const PerField scales = system_.scales(peaks, 1 / settings_.step);
  const PerField sizes = system_.sizes(*error);
  double largest = 0;
  for (const Field field : {velocity_field, displacement_field}) {
    if (sizes[field] > 0) largest = std::max(largest, sizes[field] / scales[field]);
  }
  return largest / *settings_.tolerance;
}

}  // namespace osier
