#include "solvers/nonlinear/kinks.hpp"

#include <algorithm>
#include <cmath>

namespace osier {
namespace {

constexpr int samples_per_step = 16;
/// Of the steepest slope so far: after a straight stretch, and after other turns of its size. Those
/// are the rows of a smooth curve, at which the true pressure would have no time to settle anyway.
constexpr double least_turn = 0.1;
constexpr double least_crowded_turn = 0.8;
constexpr int straight_steps = 6;

/// Over whole steps up to a time: the last few, and others that are spread over the past.
double steepest_slope(const Signal& signal, double step, double time) {
  constexpr double golden = 0.6180339887498949;
  double steepest = 0;
  for (int k = 0; k < 68; ++k) {
    const double end = k < 4 ? std::max(time - k * step, 0.0) : time * std::fmod(k * golden, 1);
    steepest = std::max(steepest, std::abs(signal(end) - signal(std::max(end - step, 0.0))) / step);
  }
  return steepest;
}

void add_kinks(const Signal& signal, const TimeSettings& settings, double from, double to,
               std::vector<double>& kinks) {
  const double step = settings.step;
  const double spacing = step / samples_per_step;
  const auto turn = [&](double time, double reach) {
    return (signal(time + reach) - 2 * signal(time) + signal(time - reach)) / reach;
  };
  std::optional<double> steepest;
  const auto is_sharp = [&](double time) {
    if (time < 3.5 * spacing || time > settings.end - 3.5 * spacing) return false;
    const double here = turn(time, spacing);
    if (std::abs(here) <= 1e-6 * std::abs(signal(time)) / step) return false;
    if (!steepest) steepest = steepest_slope(signal, step, std::min(to + step, settings.end));
    // A kink between two samples shows in both.
    for (const int side : {-2, 2}) {
      if (std::abs(here - turn(time + side * spacing, spacing)) <= least_turn / 2 * *steepest)
        return false;
    }
    const double whole = std::max(std::abs(here), std::abs(here + turn(time + spacing, spacing)));
    bool is_crowded = false;
    for (int k = 1; k <= straight_steps && time - (k + 1) * step > -spacing / 2; ++k) {
      is_crowded = is_crowded || std::abs(turn(time - k * step, step)) > whole / 5;
    }
    return whole > (is_crowded ? least_crowded_turn : least_turn) * *steepest;
  };
  bool was_sharp = is_sharp(from - spacing);
  for (int k = 0; from + (k + 0.5) * spacing < to; ++k) {
    const bool is = is_sharp(from + k * spacing);
    if (is && !was_sharp) kinks.push_back(from + k * spacing);
    was_sharp = is;
  }
}

}  // namespace

std::vector<double> find_kinks(const std::vector<Signal>& signals, const TimeSettings& settings,
                               double from, double to) {
  std::vector<double> kinks;
  for (const Signal& signal : signals) add_kinks(signal, settings, from, to, kinks);
  std::sort(kinks.begin(), kinks.end());
  kinks.erase(std::unique(kinks.begin(), kinks.end()), kinks.end());
  return kinks;
}

}  // namespace osier
