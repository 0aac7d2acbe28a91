#include "solvers/fsi/womersley.hpp"

#include <algorithm>
#include <cmath>

namespace osier {
namespace {

constexpr int flow_samples = 101;

/// Of a fluid that thins, at a rate of shear.
double kinematic_viscosity(const FluidRegion& fluid, double shear_rate) {
  const auto& [least, time, n, a] = fluid.thinning;
  const double part = std::pow(1 + std::pow(time * shear_rate, a), (n - 1) / a);
  return (least + (fluid.viscosity - least) * part) / fluid.density;
}

}  // namespace

double period_of_flow(const Boundary& entry, const TimeSettings& time) {
  for (const double period : {entry.flow_period, time.period}) {
    if (period == 0) continue;
    double largest = 0;
    double gap = 0;
    for (int k = 0; k < flow_samples; ++k) {
      const double t = (k + 0.37) / flow_samples * period;
      const double flow = entry.flow_rate({}, t);
      largest = std::max(largest, std::abs(flow));
      gap = std::max(gap, std::abs(entry.flow_rate({}, t + period) - flow));
    }
    if (gap <= 1e-2 * largest) return period;
  }
  return 0;
}

WomersleyAmplitudes::WomersleyAmplitudes(const Problem& problem, const Boundary& entry,
                                         const DuctFlow& duct)
    : entry_(entry), step_(problem.time.value().step), spacing_(step_ / 64) {
  const double period = period_of_flow(entry, problem.time.value());
  const double span = period > 0 ? period : problem.time.value().end;
  double square = 0;
  for (int k = 0; k < flow_samples; ++k)
    square += std::pow(flow_at((k + 0.5) / flow_samples * span), 2) / flow_samples;
  const double nu = kinematic_viscosity(problem.fluid.value(), duct.shear_rate * std::sqrt(square));
  for (const DuctFlow::Mode& mode : duct.modes) {
    decay_rates_.push_back(nu * mode.eigenvalue);
    couplings_.push_back(mode.coupling);
  }
  initial_.resize(duct.modes.size());
  if (period > 0) {
    const int points = static_cast<int>(std::clamp(std::round(period / spacing_), 2e3, 1e6));
    spacing_ = std::min(spacing_, period / points);
    for (int k = 0; k < points; ++k)
      advance(initial_, period * k / points, period * (k + 1) / points);
    // What a flow rate that does not quite close gains in a period, it must lose again.
    const double gain = flow_at(period) - flow_at(0);
    for (size_t j = 0; j < initial_.size(); ++j)
      initial_[j] = (initial_[j] + couplings_[j] * gain) / -std::expm1(-decay_rates_[j] * period);
  }
  known_ = initial_;
}

double WomersleyAmplitudes::flow_at(double time) const {
  // A formula may have no value at t = 0.
  return entry_.flow_rate({}, std::max(time, 1e-12 * step_));
}

void WomersleyAmplitudes::advance(Numbers& amplitudes, double from, double to) const {
  if (!(to > from)) return;
  const double change = flow_at(to) - flow_at(from);
  for (size_t j = 0; j < amplitudes.size(); ++j) {
    const double decay = decay_rates_[j] * (to - from);
    amplitudes[j] += std::expm1(-decay) * (amplitudes[j] + couplings_[j] * change / decay);
  }
}

Numbers WomersleyAmplitudes::at(double time) const {
  const auto time_of = [&](std::int64_t point) { return static_cast<double>(point) * spacing_; };
  const auto march = [&](Numbers& amplitudes, std::int64_t& point, double until) {
    for (; time_of(point + 1) <= until; ++point)
      advance(amplitudes, time_of(point), time_of(point + 1));
  };
  if (time < time_of(known_point_)) {
    known_ = initial_;
    known_point_ = 0;
  }
  march(known_, known_point_, time - step_);
  Numbers amplitudes = known_;
  std::int64_t point = known_point_;
  march(amplitudes, point, time);
  advance(amplitudes, time_of(point), time);
  return amplitudes;
}

}  // namespace osier
