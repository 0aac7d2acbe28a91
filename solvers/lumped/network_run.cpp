#include "solvers/lumped/network_run.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace osier {

void Feed::add_to(NetworkStage& stage) const {
  const double phase = (stage.time - start) / length;
  if (phase <= 0 || phase >= 1) return;
  const double rate = (1 - std::cos(2 * M_PI * phase)) / length;
  add(stage.anchor, rate / stage.inverse_step, stored);
  add(stage.inflows, rate, volumes);
}

NetworkState NetworkRun::advance(Numbers stored, double from, double to,
                                 const std::vector<Feed>& feeds) {
  constexpr double steps_in_period = 400;
  const double gamma = 1 - std::sqrt(0.5);
  const int steps =
      std::max(static_cast<int>(std::lround((to - from) / period_ * steps_in_period)), 1);
  const double length = (to - from) / steps;
  NetworkState state{{}, std::move(stored), {}};
  const auto solve = [&](double time, const Numbers& anchor) {
    NetworkStage stage{time, 1 / (gamma * length), anchor, Numbers(network_.ports.size())};
    for (const Feed& feed : feeds) feed.add_to(stage);
    state = solver_.solve(stage, state.unknowns);
  };
  for (int step = 0; step < steps; ++step) {
    Numbers anchor = state.stored;
    solve(from + (step + gamma) * length, anchor);
    for (size_t k = 0; k < anchor.size(); ++k)
      anchor[k] += (1 - gamma) / gamma * (state.stored[k] - anchor[k]);
    solve(from + (step + 1) * length, anchor);
  }
  return state;
}

std::optional<Numbers> NetworkRun::periodic(Numbers guess, double time, const Numbers& defect) try {
  // Anderson's acceleration of the map over a period, which has few slow modes.
  constexpr int most_periods = 200;
  constexpr size_t memory = 20;
  const auto as_volumes = [&](Numbers values) {
    for (size_t k = 0; k < values.size(); ++k) {
      const Network::Store& store = network_.stores[k];
      values[k] *= network_.is_node[store.unknown] ? store.size : 0.01 * period_;
    }
    return values;
  };
  // The latest first.
  std::vector<Numbers> images;
  std::vector<Numbers> gaps;
  for (int round = 0; round < most_periods; ++round) {
    Numbers image = advance(guess, time, time + period_).stored;
    add(image, 1, defect);
    const Numbers volumes = as_volumes(image);
    Numbers gap = volumes;
    add(gap, -1, as_volumes(guess));
    if (dot(gap, gap) <= 1e-16 * dot(volumes, volumes)) return image;
    std::vector<Numbers> changes = gaps;
    for (Numbers& change : changes) add(change, -1, gap);
    const Numbers weights = least_squares(changes, gap);
    guess = image;
    for (size_t k = 0; k < weights.size(); ++k) {
      add(guess, weights[k], image);
      add(guess, -weights[k], images[k]);
    }
    images.insert(images.begin(), image);
    gaps.insert(gaps.begin(), gap);
    gaps.resize(std::min(gaps.size(), memory));
  }
  return std::nullopt;
} catch (const Error& error) {
  if (error.fault() != Fault::solver) throw;
  return std::nullopt;
}

}  // namespace osier
