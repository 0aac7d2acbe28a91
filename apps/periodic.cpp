#include "apps/periodic.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace osier {
namespace {

/// A signal is periodic if its last period differs from the one before by less than this, in root
/// mean square and relative to its variation.
constexpr double mismatch_allowed = 0.15;
/// A smaller variation, relative to the value, is the solver's noise.
constexpr double least_variation = 1e-6;
constexpr size_t least_steps_in_period = 6;

class Samples {
 public:
  Samples(const std::vector<double>& times, const std::vector<double>& values)
      : times_(times), values_(values) {}

  std::optional<double> period() const {
    if (times_.size() <= 2 * least_steps_in_period) return std::nullopt;
    constexpr double ratio = 1.01;
    const double longest = (times_.back() - times_.front()) / 2;
    double before = NAN;
    double here = NAN;
    for (double lag = times_.back() - times_.rbegin()[least_steps_in_period]; lag < longest;) {
      const double next = mismatch(lag, lag);
      if (here < mismatch_allowed && here <= before && here <= next) return refine(lag / ratio);
      before = std::exchange(here, next);
      lag *= ratio;
    }
    return std::nullopt;
  }

  /// The lowest and the highest value within a time of the end.
  std::pair<double, double> range(double window) const {
    const auto first = std::lower_bound(times_.begin(), times_.end(), times_.back() - window);
    const auto [low, high] =
        std::minmax_element(values_.begin() + (first - times_.begin()), values_.end());
    return {*low, *high};
  }

 private:
  double at(double time) const {
    const size_t next =
        std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin();
    const double share = (time - times_[next - 1]) / (times_[next] - times_[next - 1]);
    return (1 - share) * values_[next - 1] + share * values_[next];
  }

  /// Between the last `window` of the signal and the same `lag` earlier.
  double mismatch(double window, double lag) const {
    constexpr int samples = 211;
    double sum = 0;
    double squares = 0;
    double differences = 0;
    for (int i = 0; i < samples; ++i) {
      const double time = times_.back() - window * i / samples;
      const double value = at(time) - values_.back();
      sum += value;
      squares += value * value;
      differences += std::pow(at(time) - at(time - lag), 2);
    }
    const double variation = squares - sum * sum / samples;
    const bool varies = variation > samples * std::pow(least_variation * values_.back(), 2);
    return varies ? std::sqrt(differences / variation) : HUGE_VAL;
  }

  double refine(double guess) const {
    double low = 0.98 * guess;
    double high = 1.02 * guess;
    while (high - low > 1e-7 * guess) {
      const double third = (high - low) / 3;
      if (mismatch(guess, low + third) < mismatch(guess, high - third)) {
        high -= third;
      } else {
        low += third;
      }
    }
    return low;
  }

  const std::vector<double>& times_;
  const std::vector<double>& values_;
};

}  // namespace

std::vector<Oscillation> find_oscillations(const MonitorTable& table) {
  std::vector<std::pair<size_t, double>> periods;
  for (size_t i = 0; i < table.names().size(); ++i) {
    if (const auto period = Samples(table.times(), table.column(i)).period()) {
      periods.emplace_back(i, *period);
    }
  }
  std::vector<Oscillation> found;
  for (const auto& [i, period] : periods) {
    // Drag peaks twice in a period of the lift, and not quite equally.
    double window = period;
    for (const auto& other : periods) {
      if (other.second < 2.1 * period) window = std::max(window, other.second);
    }
    const auto [low, high] = Samples(table.times(), table.column(i)).range(window);
    found.push_back({table.names()[i], (low + high) / 2, (high - low) / 2, 1 / period});
  }
  return found;
}

}  // namespace osier
