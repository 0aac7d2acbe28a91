#include "solvers/simulation/periodic_start.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/encoding.hpp"
#include "core/text.hpp"
#include "solvers/fsi/lumped_case.hpp"
#include "solvers/lumped/network_run.hpp"

namespace osier {
namespace {

/// Whether any store could take a periodic value.
bool has_open_store(const Network& network) {
  return std::any_of(network.stores.begin(), network.stores.end(),
                     [](const Network::Store& one) { return one.size > 0 && !one.is_given; });
}

/// With the user's values where there are any. None if the periodic state is not found.
std::optional<NetworkState> periodic_start(const LumpedCase& lumped, double period,
                                           Observer& observer) {
  const Network& network = lumped.network;
  NetworkRun run(network, period);
  const auto stored = run.periodic(network.initial_values(), 0);
  if (!stored) {
    observer.notice(
        "a lumped model of the case finds no periodic state, so the outlets do not start from one");
    return std::nullopt;
  }
  NetworkState state = run.advance(*stored, 0, period);
  std::vector<std::string> pressures;
  for (size_t k = 0; k < network.ports.size(); ++k) {
    pressures.push_back(
        fmt::format("{:.4g} on {}", state.pressures[k], printable(network.ports[k].name)));
  }
  observer.notice(
      "the outlets start from the periodic state of a lumped model, with a pressure of " +
      to_text(pressures));
  for (size_t k = 0; k < network.stores.size(); ++k) {
    if (network.stores[k].is_given) state.stored[k] = network.stores[k].initial;
  }
  return state;
}

/// A steady flow into networks that keep what they store: what is given, and the rest too if it is
/// known.
NetworkState steady_flow_into(const LumpedCase& lumped, const std::optional<NetworkState>& known,
                              double step) {
  constexpr double instant = 1e-9;
  Network network = lumped.network;
  for (size_t k = 0; k < network.stores.size(); ++k) {
    Network::Store& store = network.stores[k];
    const bool is_kept = k < lumped.outlet_stores && (known || store.is_given);
    if (!is_kept || !network.is_node[store.unknown]) store.size = 0;
  }
  const Numbers stored = known ? known->stored : network.initial_values();
  return NetworkSolver(network).solve({0, 1 / (instant * step), stored});
}

/// Each port has the pressure of the state at the flow that a steady solve is expected to give it,
/// and the impedance of a time step about that. The stores only keep their values.
Network frozen_outlets(const LumpedCase& lumped, const Network& outlets, const NetworkState& state,
                       double step) {
  Numbers flows(outlets.ports.size());
  Numbers surplus;
  for (const LumpedCase::Body& body : lumped.bodies) surplus.push_back(body.inflow_at_start);
  for (const LumpedCase::Opening& opening : lumped.openings) {
    surplus[opening.body] -= state.stored[opening.store];
    if (opening.port >= 0) flows[opening.port] += state.stored[opening.store];
  }
  NetworkSolver solver(outlets);
  solver.solve({0, 1 / step, state.stored, flows});
  const std::vector<Numbers> impedances = solver.impedances();
  // What the wall would take up must leave too. The pressures rise alike if it goes by admittance.
  const auto impedance = [&](const LumpedCase::Opening& one) {
    return one.resistance + (one.port < 0 ? 0 : impedances[one.port][one.port]);
  };
  Numbers admittances(surplus.size());
  for (const auto& opening : lumped.openings) admittances[opening.body] += 1 / impedance(opening);
  for (const auto& opening : lumped.openings) {
    if (opening.port >= 0)
      flows[opening.port] +=
          surplus[opening.body] / (admittances[opening.body] * impedance(opening));
  }
  Network frozen;
  for (size_t k = 0; k < flows.size(); ++k) {
    const int node = frozen.ports.emplace_back(Network::Port{frozen.add_node()}).node;
    const double at_rest = state.pressures[k] - impedances[k][k] * flows[k];
    frozen.add_branch({node, Network::ground, impedances[k][k], 0,
                       [at_rest](double /*time*/) { return at_rest; }});
  }
  for (size_t k = 0; k < lumped.outlet_stores; ++k) {
    const Network::Tangent kept{state.stored[k], 0};
    frozen.stores.push_back({0, 0, kept.value, true, [kept](double, double) { return kept; }});
  }
  return frozen;
}

}  // namespace

Numbers stored_at_start(const Domain& domain, Observer& observer) {
  const Network outlets = joined_networks(domain.problem.boundaries, false);
  const double period = domain.problem.time ? domain.problem.time->period : 0;
  if (period > 0 && has_open_store(outlets)) {
    if (auto state = periodic_start(LumpedCase(domain), period, observer)) {
      state->stored.resize(outlets.stores.size());
      return state->stored;
    }
  }
  return outlets.initial_values();
}

Problem steady_start_of(const Domain& domain, Observer& observer) {
  Problem problem = domain.problem;
  const TimeSettings time = problem.time.value();
  problem.time.reset();
  problem.immersed.reset();
  problem.monitors.clear();
  problem.solver.semi_implicit = false;
  const Network outlets = joined_networks(problem.boundaries, false);
  const bool has_given = std::any_of(outlets.stores.begin(), outlets.stores.end(),
                                     std::mem_fn(&Network::Store::is_given));
  const bool is_held = time.period > 0 || (problem.initial.prestress && has_given);
  if (outlets.ports.empty() || !is_held) return problem;

  const LumpedCase lumped(domain);
  std::optional<NetworkState> state;
  if (time.period > 0 && (!has_given || has_open_store(outlets)))
    state = periodic_start(lumped, time.period, observer);
  if (!state || has_given) state = steady_flow_into(lumped, state, time.step);
  const auto frozen = std::make_shared<Network>(frozen_outlets(lumped, outlets, *state, time.step));
  frozen->key = "network";
  int port = 0;
  for (Boundary& entry : problem.boundaries) {
    if (!entry.outlet) continue;
    entry.outlet = frozen;
    entry.port = port++;
  }
  return problem;
}

}  // namespace osier
