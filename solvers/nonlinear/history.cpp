#include "solvers/nonlinear/history.hpp"

#include <algorithm>

namespace osier {

State weighted_sum(const std::vector<WeightedState>& terms) {
  const State& first = terms.front().state;
  State sum{zeros<double>("osier::time::state", first.fields.size()),
            std::vector<double>(first.outlets.size()),
            zeros<double>("osier::time::immersed", first.immersed.size())};
  const auto has_subscales = [](const WeightedState& term) {
    return term.state.subscales.size() > 0;
  };
  if (std::all_of(terms.begin(), terms.end(), has_subscales)) {
    sum.subscales = zeros<double>("osier::time::subscales", first.subscales.size());
  }
  for (const auto& [weight, state] : terms) {
    add(sum.subscales, weight, state.subscales);
    add(sum.fields, weight, state.fields);
    add(sum.immersed, weight, state.immersed);
    sum.leak += weight * state.leak;
    for (size_t k = 0; k < sum.outlets.size(); ++k) sum.outlets[k] += weight * state.outlets[k];
  }
  return sum;
}

std::vector<double> extrapolation_weights(const TimeLevels& levels, size_t count, double time) {
  std::vector<double> weights(std::min(count, levels.size()), 1);
  for (size_t i = 0; i < weights.size(); ++i) {
    for (size_t j = 0; j < weights.size(); ++j) {
      if (j != i) weights[i] *= (time - levels[j].time) / (levels[i].time - levels[j].time);
    }
  }
  return weights;
}

Vector extrapolate(const TimeLevels& levels, size_t count, double time) {
  const std::vector<double> weights = extrapolation_weights(levels, count, time);
  Vector sum = zeros<double>("osier::time::state", levels.front().value.fields.size());
  for (size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] != 0) add(sum, weights[i], levels[i].value.fields);
  }
  return sum;
}

}  // namespace osier
