#pragma once

#include "solvers/lumped/network.hpp"

namespace osier {

/// As in Stage: the rate of what is stored is `inverse_step` (stored - `anchor`).
struct NetworkStage {
  double time = 0;
  double inverse_step = 0;
  Numbers anchor{};
  /// Into each port.
  Numbers inflows{};
  /// Scales the given pressures and flows.
  double load = 1;
};

struct NetworkState {
  Numbers unknowns;
  Numbers stored;
  /// At each port.
  Numbers pressures;
};

/// Newton's method for the stages of a network, which must outlive it.
class NetworkSolver {
 public:
  explicit NetworkSolver(const Network& network) : network_(network) {}

  NetworkState solve(const NetworkStage& stage, Numbers guess = {});
  /// By port, the derivatives of its pressure by each inflow, at the last solution.
  std::vector<Numbers> impedances() const;

 private:
  /// Factors the Jacobian and returns the residual.
  Numbers linearize(const NetworkStage& stage, const Numbers& x);
  /// Moves each of `drops_` toward the drop in x. Returns whether all got there.
  bool follow_valves(const Numbers& x);
  bool is_small(const Numbers& change, const Numbers& x) const;

  const Network& network_;
  /// By branch: the drop in pressure about which its valve is linearised.
  Numbers drops_;
  std::vector<Numbers> jacobian_;
  DenseLU factors_;
};

/// The pressures at the ports if nothing flows through them, from what is stored at t = 0.
Numbers rest_pressures(const Network& network, Numbers stored, double time_scale);

}  // namespace osier
