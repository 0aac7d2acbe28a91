#include "solvers/lumped/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "solvers/fsi/boundary.hpp"

namespace osier {
namespace {

bool are_one(const Network& one, const Network& other) {
  return &one == &other || (!one.file.empty() && one.file == other.file);
}

void check_network(const Network& network, const std::vector<Boundary>& boundaries,
                   bool is_steady) {
  for (size_t port = 0; port < network.ports.size(); ++port) {
    const auto takes_it = [&](const Boundary& entry) {
      return entry.outlet && are_one(*entry.outlet, network) &&
             entry.port == static_cast<int>(port);
    };
    if (std::any_of(boundaries.begin(), boundaries.end(), takes_it)) continue;
    throw input_error(
        fmt::format("{}: no boundary takes the coupling block \"{}\". Give the boundary of that "
                    "name this network too.",
                    network.origin, network.ports[port].name));
  }
  if (network.floats(true)) {
    throw input_error(network.origin +
                      ": a part of the network has no capacitance and no given pressure, so "
                      "nothing sets its pressure. To give a boundary's flow, use flow_rate.");
  }
  if (is_steady && network.floats(false)) {
    throw input_error(network.origin +
                      ": a part of the network drains to no given pressure, so it has no steady "
                      "state of its own. Solve it in time; for a steady start give time.period.");
  }
}

/// Without its ports.
void append(Network& whole, const Network& part) {
  const int first = whole.size();
  whole.is_node.insert(whole.is_node.end(), part.is_node.begin(), part.is_node.end());
  for (Network::Branch branch : part.branches) {
    for (int* unknown : {&branch.from, &branch.to, &branch.unknown})
      *unknown += *unknown == Network::ground ? 0 : first;
    whole.branches.push_back(std::move(branch));
  }
  for (const Network::Store& store : part.stores) whole.stores.emplace_back(store).unknown += first;
  if (whole.origin.empty() || !part.file.empty()) whole.origin = part.origin;
}

double at_start(const Signal& signal) { return signal ? signal(0) : 0; }

}  // namespace

int Network::add_node() {
  is_node.push_back(true);
  return size() - 1;
}

int Network::add_branch(Branch branch, double inductance, double initial_flow) {
  branch.unknown = size();
  is_node.push_back(false);
  if (inductance > 0) stores.push_back({branch.unknown, inductance, initial_flow});
  return branches.emplace_back(std::move(branch)).unknown;
}

Numbers Network::initial_values() const {
  Numbers values;
  for (const Store& store : stores) values.push_back(store.initial);
  return values;
}

bool Network::floats(bool counts_stores) const {
  // Disjoint sets, with the ground first.
  std::vector<int> parents(is_node.size() + 1);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](int node) {
    for (++node; parents[node] != node;) node = parents[node] = parents[parents[node]];
    return node;
  };
  const auto link = [&](int one, int other) {
    const int first = root(one);
    parents[first] = root(other);
  };
  for (const Branch& branch : branches) {
    if (!branch.flow) link(branch.from, branch.to);
  }
  for (const Store& store : stores) {
    if (counts_stores && store.size > 0) link(store.unknown, ground);
  }
  for (int node = 0; node < size(); ++node) {
    if (is_node[node] && root(node) != root(ground)) return true;
  }
  return false;
}

void Windkessel::add_to(Network& network, int inlet, int outlet) const {
  const int node = network.add_node();
  network.add_branch({inlet, node, resistance});
  network.add_branch({node, outlet, distal_resistance, 0, distal_pressure});
  network.stores.push_back({node, capacitance, initial_pressure.value_or(at_start(distal_pressure)),
                            initial_pressure.has_value()});
}

void Coronary::add_to(Network& network, int inlet) const {
  const double distal = at_start(distal_pressure);
  const double first = initial_pressure.value_or(distal);
  const double whole = microvascular_resistance + venous_resistance;
  const double second = distal + (whole > 0 ? venous_resistance / whole * (first - distal) : 0);
  const int bed = network.add_node();
  Windkessel{arterial_resistance, arterial_capacitance, microvascular_resistance, {}, first}.add_to(
      network, inlet, bed);
  network.stores.back().is_given = initial_pressure.has_value();
  network.add_branch({bed, Network::ground, venous_resistance, 0, distal_pressure});
  const auto across = [outside = intramyocardial_pressure](double pressure, double time) {
    return Network::Tangent{pressure - (outside ? outside(time) : 0), 1};
  };
  network.stores.push_back({bed, intramyocardial_capacitance,
                            across(initial_bed_pressure.value_or(second), 0).value,
                            initial_pressure.has_value(), across});
}

Network joined_networks(const std::vector<Boundary>& boundaries, bool is_steady) {
  Network whole;
  // Each with its first unknown.
  std::vector<std::pair<const Network*, int>> parts;
  for (const Boundary& entry : boundaries) {
    if (!entry.outlet) continue;
    const Network& network = *entry.outlet;
    auto part = std::find_if(parts.begin(), parts.end(),
                             [&](const auto& known) { return are_one(*known.first, network); });
    if (part == parts.end()) {
      check_network(network, boundaries, is_steady);
      part = parts.insert(part, {&network, whole.size()});
      append(whole, network);
    }
    whole.ports.push_back({part->second + network.ports.at(entry.port).node, entry.group});
  }
  return whole;
}

}  // namespace osier
