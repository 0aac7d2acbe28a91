#include "solvers/nonlinear/scheme.hpp"

namespace osier {
namespace {

using FieldBlock = NonlinearSystem::Block;
using Scheme = TimeSettings::Scheme;

constexpr size_t stages_kept = 5;
constexpr size_t rates_kept = 3;
constexpr size_t slopes_kept = 2;

void push(TimeLevels& levels, TimeLevel level, size_t kept) {
  if (!levels.empty()) levels.front().value.subscales = {};
  levels.push_front(std::move(level));
  if (levels.size() > kept) levels.pop_back();
}

double share_of(const TimeSettings& settings) {
  if (settings.scheme == Scheme::theta) return settings.theta;
  return settings.scheme == Scheme::bdf2 ? 1 : 1 / (1 + settings.spectral_radius);
}

/// To the scheme's order. With backward Euler it is the last one, for which no energy is gained.
Vector immersed_displacement_at(double time, const TimeSettings& settings, const History& history) {
  const Vector& state = history.state.immersed;
  Vector displacement = clone("osier::time::place", slice(state, 0, state.size() / 2));
  if (!is_of_first_order(settings) && !history.slopes.empty()) {
    add(displacement, time - history.time, history.slopes.front().value.immersed);
  }
  return displacement;
}

}  // namespace

bool is_of_first_order(const TimeSettings& settings) {
  return settings.scheme == Scheme::theta && settings.theta > 0.5;
}

bool is_backward_euler(const TimeSettings& settings) {
  return settings.scheme == Scheme::theta && settings.theta == 1;
}

SchemeStep::SchemeStep(const TimeSettings& settings, const History& history, double end_time)
    : settings_(settings),
      history_(history),
      length_(end_time - history.time),
      centred_(settings.scheme != Scheme::theta && history.since_start() >= start_up_steps) {
  stage_.share = history.since_start() < start_up_steps ? 1 : share_of(settings);
  stage_.end_time = end_time;
  stage_.time = end_time - (1 - stage_.share) * length_;
  stage_.start = history.state.fields;
  stage_.immersed_start = history.state.immersed;
  stage_.immersed_place = immersed_displacement_at(stage_.time, settings, history);
  if (!centred_) {
    stage_.inverse_step = 1 / (stage_.share * length_);
    stage_.anchor = history.state;
    return;
  }
  const double gamma = stage_.share;
  const TimeLevel& slope = history.slopes.front();
  const double a = (gamma * stage_.time + (1 - gamma) * history.rate_time - slope.time) /
                   (history.time + length_ / 2 - slope.time);
  stage_.inverse_step = a / (gamma * stage_.share * length_);
  const double lead = stage_.share * length_ / a;
  stage_.anchor = weighted_sum({{1, history.state},
                                {(a - 1) * lead, slope.value},
                                {(1 - gamma) * lead, history.rates.front().value}});
}

Vector SchemeStep::predict(const NonlinearSystem& system) const {
  const TimeLevels& stages = history_.stages;
  if (stages.size() < 2) {
    Vector guess = clone("osier::time::guess", history_.state.fields);
    system.add_rest_state(
        guess, {{1, stage_.time}, {-1, stages.empty() ? history_.time : stages[0].time}});
    return guess;
  }
  // The order rises for as long as its terms shrink, which they do where the motion is resolved.
  Vector guess = extrapolate(stages, 1, stage_.time);
  double before = norm(system.ranks(), system.block(FieldBlock::velocity, guess));
  size_t count = 2;
  for (; count <= stages.size(); ++count) {
    const Vector higher = extrapolate(stages, count, stage_.time);
    const Vector term = clone("osier::time::term", system.block(FieldBlock::velocity, higher));
    add(term, -1, system.block(FieldBlock::velocity, guess));
    const double size = norm(system.ranks(), term);
    if (count > 2 && !(size < before)) break;
    guess = higher;
    before = size;
  }
  // What is known of the new pressure need not be guessed.
  std::vector<WeightedTime> known;
  const std::vector<double> weights = extrapolation_weights(stages, count - 1, stage_.time);
  for (size_t i = 0; i < weights.size(); ++i)
    known.insert(known.end(), {{weights[i], stage_.time}, {-weights[i], stages[i].time}});
  system.add_rest_state(guess, known);
  return guess;
}

Vector SchemeStep::extrapolate_explicit_terms(const NonlinearSystem& system) const {
  if (history_.stages.empty()) return clone("osier::time::guess", history_.state.fields);
  const size_t order = is_of_first_order(settings_) ? 1 : 2;
  Vector guess = extrapolate(history_.stages, order, stage_.time);
  assign(system.block(FieldBlock::pressure, guess), 1,
         system.block(FieldBlock::pressure, history_.stages.front().value.fields));
  if (system.block(FieldBlock::displacement, guess).size() == 0) return guess;
  // The mesh's velocity must have that order too, so it is what is extrapolated.
  const Vector displacement = system.block(FieldBlock::displacement, guess);
  assign(displacement, 1 / stage_.inverse_step,
         system.block(FieldBlock::displacement, extrapolate(history_.rates, order, stage_.time)));
  add(displacement, 1, system.block(FieldBlock::displacement, stage_.anchor.fields));
  return guess;
}

History SchemeStep::advance(const NonlinearSystem& system, const State& solution) const {
  History after = history_;
  after.time = stage_.end_time;
  ++after.substeps;
  // The pressures of the start-up are of first order, and may hold an impulse.
  if (history_.since_start() <= start_up_steps) {
    after.stages.clear();
    after.rates.clear();
  }
  const double c = stage_.inverse_step;
  const double per_time = 1 / (stage_.share * length_);
  const double midpoint = history_.time + length_ / 2;
  push(after.stages, {stage_.time, solution}, stages_kept);
  push(after.rates, {stage_.time, weighted_sum({{c, solution}, {-c, stage_.anchor}})}, rates_kept);
  push(after.slopes, {midpoint, weighted_sum({{per_time, solution}, {-per_time, history_.state}})},
       slopes_kept);
  after.rate_time = centred_ ? stage_.time : midpoint;
  after.state = weighted_sum({{1, history_.state}, {length_, after.slopes.front().value}});
  assign(system.block(FieldBlock::pressure, after.state.fields), 1,
         system.block(FieldBlock::pressure, extrapolate(after.stages, rates_kept, after.time)));
  return after;
}

std::optional<Vector> SchemeStep::local_error(const History& after) const {
  // The first slope may hold a jump from the initial state.
  if (history_.since_start() <= start_up_steps) return std::nullopt;
  const TimeLevel& now = after.slopes[0];
  const TimeLevel& before = history_.slopes[0];
  const TimeLevel& earlier = history_.slopes[1];
  // The error is (theta - 1/2) h^2 d2x/dt2 + (1/12 + (share - 1/2)^2) h^3 d3x/dt3.
  const double offset = stage_.share - 0.5;
  const double second = settings_.scheme == Scheme::theta ? offset * length_ * length_ : 0;
  const double third =
      (1.0 / 12 + offset * offset) * std::pow(length_, 3) * 2 / (now.time - earlier.time);
  const double late = (second + third) / (now.time - before.time);
  const double early = third / (before.time - earlier.time);
  return weighted_sum({{late, now.value}, {-late - early, before.value}, {early, earlier.value}})
      .fields;
}

}  // namespace osier
