#pragma once

#include "apps/case/json_object.hpp"
#include "solvers/lumped/network.hpp"

// The blocks of svZeroDSolver, as parts of a circuit.

namespace osier {

/// Joins two blocks, and has a pressure and a flow.
struct Wire {
  int node;
  double initial_pressure;
  double initial_flow;
};

struct NetworkBlock {
  std::string name;
  /// The list that it stands in.
  std::string list;
  JsonObject entry;
  std::vector<Wire> inlets{};
  std::vector<Wire> outlets{};
};

/// What the blocks of one file share.
struct BlockContext {
  Network& network;
  /// The initial value of a block's own variable, such as "Vc:ventricle", if it is given.
  std::function<std::optional<double>(const std::string& variable)> initial;
  /// Of the chambers, or zero. The first table sets it if nothing else has.
  double period = 0;
};

void add_vessel(const NetworkBlock& block, BlockContext& context);
void add_junction(const NetworkBlock& block, BlockContext& context);
void add_condition(const NetworkBlock& block, BlockContext& context);
void add_valve(const NetworkBlock& block, BlockContext& context);
void add_chamber(const NetworkBlock& block, BlockContext& context);
void add_coupling(const NetworkBlock& block, BlockContext& context);

}  // namespace osier
