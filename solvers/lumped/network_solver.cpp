#include "solvers/lumped/network_solver.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace osier {
namespace {

using Tangent = Network::Tangent;

double drop_along(const Network::Branch& branch, const Numbers& x) {
  const auto at = [&](int node) { return node == Network::ground ? 0 : x[node]; };
  return at(branch.from) - at(branch.to);
}

Tangent content_of(const Network::Store& store, const Numbers& x, double time) {
  return store.content ? store.content(x[store.unknown], time) : Tangent{x[store.unknown], 1};
}

/// What a valve adds to the resistance, as a function of the drop in pressure.
Tangent added_resistance(const Network::Valve& valve, double drop) {
  if (std::isinf(valve.steepness)) return {drop > 0 ? 0 : valve.closed_resistance, 0};
  // (1 - tanh) / 2, without cancellation.
  const double closed = 1 / (1 + std::exp(std::min(2 * valve.steepness * drop, 700.0)));
  return {valve.closed_resistance * closed,
          -2 * valve.steepness * valve.closed_resistance * closed * (1 - closed)};
}

bool is_linear(const Network& network) {
  const auto bends = [](const Network::Branch& one) { return one.valve || one.stenosis != 0; };
  const auto has_law = [](const Network::Store& one) { return static_cast<bool>(one.content); };
  return std::none_of(network.branches.begin(), network.branches.end(), bends) &&
         std::none_of(network.stores.begin(), network.stores.end(), has_law);
}

}  // namespace

Numbers NetworkSolver::linearize(const NetworkStage& stage, const Numbers& x) {
  Numbers residual(x.size());
  std::vector<Numbers> jacobian(x.size(), residual);
  for (size_t k = 0; k < network_.branches.size(); ++k) {
    const Network::Branch& branch = network_.branches[k];
    const int row = branch.unknown;
    const double flow = x[row];
    double by_drop = 0;
    if (branch.flow) {
      residual[row] = flow - stage.load * branch.flow(stage.time);
      jacobian[row][row] = 1;
    } else {
      // A valve's law is linearised as Q = drop / R(drop), which rises with the drop.
      const Tangent added = branch.valve ? added_resistance(*branch.valve, drops_[k]) : Tangent{};
      const double resistance = branch.resistance + added.value + branch.stenosis * std::abs(flow);
      const double opening = branch.valve ? -drops_[k] * added.slope / resistance : 0;
      const double drop = drop_along(branch, x);
      residual[row] = resistance * flow - drop - opening * (drop - drops_[k]);
      if (branch.back_pressure) residual[row] += stage.load * branch.back_pressure(stage.time);
      jacobian[row][row] = resistance + branch.stenosis * std::abs(flow);
      by_drop = -1 - opening;
    }
    for (const auto& [node, sign] : {std::pair(branch.from, 1), {branch.to, -1}}) {
      if (node == Network::ground) continue;
      residual[node] += sign * flow;
      jacobian[node][row] += sign;
      jacobian[row][node] += sign * by_drop;
    }
  }
  for (size_t k = 0; k < network_.stores.size() && stage.inverse_step > 0; ++k) {
    const Network::Store& store = network_.stores[k];
    const Tangent content = content_of(store, x, stage.time);
    const double factor = store.size * stage.inverse_step;
    residual[store.unknown] += factor * (content.value - stage.anchor[k]);
    jacobian[store.unknown][store.unknown] += factor * content.slope;
  }
  for (size_t k = 0; k < stage.inflows.size(); ++k)
    residual[network_.ports[k].node] -= stage.inflows[k];
  if (jacobian != jacobian_) factors_ = DenseLU(jacobian_ = std::move(jacobian));
  if (factors_.is_singular()) {
    throw input_error(network_.origin +
                      ": the network has a loop, or a path between two given pressures, without "
                      "any resistance, so nothing sets the flow there.");
  }
  return residual;
}

bool NetworkSolver::follow_valves(const Numbers& x) {
  bool have_arrived = true;
  for (size_t k = 0; k < drops_.size(); ++k) {
    const Network::Branch& branch = network_.branches[k];
    if (!branch.valve) continue;
    // As for a diode in SPICE: Newton's method would leap over the exponential part and back.
    const bool is_open =
        added_resistance(*branch.valve, drops_[k]).value < 0.01 * branch.resistance;
    const bool may_leap = is_open || std::isinf(branch.valve->steepness);
    const double most =
        may_leap ? HUGE_VAL : std::max(drops_[k], 0.0) + 1 / branch.valve->steepness;
    const double drop = drop_along(branch, x);
    have_arrived = have_arrived && drop <= most;
    drops_[k] = std::min(drop, most);
  }
  return have_arrived;
}

bool NetworkSolver::is_small(const Numbers& change, const Numbers& x) const {
  const auto as_pressure = [&](const Numbers& values) {
    double largest = 0;
    for (size_t i = 0; i < values.size(); ++i)
      largest =
          std::max(largest, std::abs(values[i] * (network_.is_node[i] ? 1 : jacobian_[i][i])));
    return largest;
  };
  return as_pressure(change) <= 1e-10 * as_pressure(x);
}

NetworkState NetworkSolver::solve(const NetworkStage& stage, Numbers guess) {
  constexpr int most_iterations = 300;
  NetworkState state{std::move(guess), {}, {}};
  Numbers& x = state.unknowns;
  if (x.empty()) {
    x.resize(network_.size());
    // A stenosis alone has no resistance at rest.
    for (const Network::Branch& branch : network_.branches)
      x[branch.unknown] = branch.stenosis > 0 && branch.resistance == 0 ? 1 : 0;
  }
  drops_.clear();
  for (const Network::Branch& branch : network_.branches) drops_.push_back(drop_along(branch, x));
  for (int iteration = 0;; ++iteration) {
    const Numbers residual = linearize(stage, x);
    const Numbers change = factors_.solve(residual);
    add(x, -1, change);
    // A pressure that is not finite is for the caller to find.
    if (is_linear(network_) || !std::isfinite(dot(x, x))) break;
    if (follow_valves(x) && is_small(change, x)) break;
    if (iteration == most_iterations)
      throw solver_error("the equations of the lumped network do not converge");
  }
  for (const Network::Store& store : network_.stores)
    state.stored.push_back(content_of(store, x, stage.time).value);
  for (const Network::Port& port : network_.ports) state.pressures.push_back(x[port.node]);
  return state;
}

std::vector<Numbers> NetworkSolver::impedances() const {
  const std::vector<Network::Port>& ports = network_.ports;
  std::vector<Numbers> rows(ports.size());
  for (const Network::Port& port : ports) {
    Numbers unit(network_.size());
    unit[port.node] = 1;
    const Numbers response = factors_.solve(unit);
    for (size_t k = 0; k < ports.size(); ++k) rows[k].push_back(response[ports[k].node]);
  }
  return rows;
}

Numbers rest_pressures(const Network& network, Numbers stored, double time_scale) {
  Network resting = network;
  for (size_t k = 0; k < stored.size(); ++k) {
    // Nothing stops an inductance at once, so it counts as a resistance of no consequence.
    if (network.is_node[network.stores[k].unknown]) continue;
    resting.stores[k].size *= 1e-9;
    stored[k] = 0;
  }
  return NetworkSolver(resting).solve({0, 1e9 / time_scale, stored}).pressures;
}

}  // namespace osier
