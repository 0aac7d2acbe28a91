#pragma once

#include "solvers/fsi/level.hpp"

namespace osier {

/// The boundaries with a given flow rate, and their profiles. All functions are collective.
class Inlets {
 public:
  explicit Inlets(const Level& level);
  ~Inlets();

  bool empty() const;

  /// Adds to `values` the velocities that carry the flow rates at a time, times the equations'
  /// load, through the faces as they lie at the end of the equations' step.
  void add_values(const CoupledEquations& equations, double time, const Vector& values) const;

 private:
  struct Inlet;

  void find_profile(Inlet& inlet) const;

  const Level& level_;
  std::vector<Inlet> inlets_;
};

}  // namespace osier
