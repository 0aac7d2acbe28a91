#pragma once

#include "solvers/lumped/network_solver.hpp"

// A network that runs on its own.

namespace osier {

/// Fluid that is put into a network over a span of time, at a rate that rises and falls smoothly.
struct Feed {
  double start;
  double length;
  /// What it adds to the first stores, and the volume that enters at each port.
  Numbers stored;
  Numbers volumes;

  void add_to(NetworkStage& stage) const;
};

/// Integrates a network with Alexander's L-stable Runge-Kutta method of order two. Nothing flows
/// through its ports but what is fed. The network must outlive it.
class NetworkRun {
 public:
  NetworkRun(const Network& network, double period)
      : network_(network), solver_(network), period_(period) {}

  /// The state at a later time.
  NetworkState advance(Numbers stored, double from, double to, const std::vector<Feed>& feeds = {});
  /// What is stored at a time, if a period of the network and then the `defect` lead back to it.
  /// A closed loop keeps the volume of the guess. None if it is not found.
  std::optional<Numbers> periodic(Numbers guess, double time, const Numbers& defect = {});

 private:
  const Network& network_;
  NetworkSolver solver_;
  double period_;
};

}  // namespace osier
