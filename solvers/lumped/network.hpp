#pragma once

#include <optional>
#include <string>

#include "core/periodic_signal.hpp"
#include "solvers/lumped/dense.hpp"

namespace osier {

struct Boundary;

/// A lumped model of vessels, as a circuit. Its unknowns are the pressure at each node and the flow
/// in each branch, numbered together, and each has one equation:
///   node:    size d(stored)/dt + the flows that leave = the flow that enters through a port
///   branch:  size d(stored)/dt + (R + S |Q|) Q + back pressure = p_from - p_to
/// So a store on a node is a capacitance or a heart's chamber, and on a branch an inductance.
struct Network {
  /// The node whose pressure is zero.
  static constexpr int ground = -1;

  struct Tangent {
    double value;
    double slope;
  };

  /// Adds to its branch's resistance while the pressure rises along it.
  struct Valve {
    double closed_resistance;
    /// Of the tanh by which it closes, or infinite.
    double steepness;
  };

  struct Branch {
    int from;
    int to;
    double resistance = 0;
    double stenosis = 0;
    Signal back_pressure{};
    /// If it is given, nothing else counts.
    Signal flow{};
    std::optional<Valve> valve{};
    int unknown = 0;
  };

  struct Store {
    int unknown;
    double size;
    /// At t = 0, and whether that is the user's choice.
    double initial = 0;
    bool is_given = false;
    /// What is stored, if not the unknown itself.
    std::function<Tangent(double unknown, double time)> content{};
  };

  /// Where the faces of a boundary open into it.
  struct Port {
    int node;
    std::string name{};
  };

  /// Opens messages about it.
  std::string origin;
  /// The key of the case file that gave it.
  std::string key;
  /// Boundaries whose networks come from one file share one.
  std::string file;
  /// By unknown.
  std::vector<bool> is_node;
  std::vector<Branch> branches;
  std::vector<Store> stores;
  std::vector<Port> ports;

  int size() const { return static_cast<int>(is_node.size()); }
  /// Both return the unknown.
  int add_node();
  int add_branch(Branch branch, double inductance = 0, double initial_flow = 0);

  Numbers initial_values() const;
  /// Whether a node is cut off from every given pressure, and from every store if these count.
  bool floats(bool counts_stores) const;
};

/// The vessels beyond an outlet: a resistance, and after it a capacitance that drains through a
/// second one. A plain resistance has zero for both.
struct Windkessel {
  double resistance = 0;
  double capacitance = 0;
  double distal_resistance = 0;
  Signal distal_pressure{};
  /// Of the capacitance. By default the distal pressure.
  std::optional<double> initial_pressure{};

  /// Between a node and another, above which the distal pressure counts.
  void add_to(Network& network, int inlet, int outlet = Network::ground) const;
};

/// The bed of a coronary artery (Kim et al. 2010): a Windkessel, and in its distal resistance a
/// second capacitance that the heart's muscle squeezes.
struct Coronary {
  double arterial_resistance = 0;
  double arterial_capacitance = 0;
  double microvascular_resistance = 0;
  double intramyocardial_capacitance = 0;
  double venous_resistance = 0;
  Signal intramyocardial_pressure{};
  Signal distal_pressure{};
  /// Of the first capacitance. By default the distal pressure.
  std::optional<double> initial_pressure{};
  /// Of the second. By default that of a steady flow from the first.
  std::optional<double> initial_bed_pressure{};

  void add_to(Network& network, int inlet) const;
};

/// A network of one such model, behind one port.
template <class Model>
Network network_of(const Model& model) {
  Network network;
  network.ports.push_back({network.add_node()});
  model.add_to(network, network.ports.front().node);
  return network;
}

/// The networks of all boundaries as one, with a port for each of these in their order. Refuses
/// those that leave a pressure open.
Network joined_networks(const std::vector<Boundary>& boundaries, bool is_steady);

}  // namespace osier
