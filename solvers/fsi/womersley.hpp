#pragma once

#include <cstdint>

#include "solvers/fsi/developed_flow.hpp"
#include "solvers/fsi/problem.hpp"

namespace osier {

/// The period with which an entry's flow rate repeats from t = 0 on, or zero if none is known.
double period_of_flow(const Boundary& entry, const TimeSettings& time);

/// The amplitudes a of a duct's modes under a flow rate Q(t): da/dt + nu lambda a = -c dQ/dt, with
/// the eigenvalue lambda and the coupling c. They are periodic if Q is, and else start at zero.
///
/// They follow from Q alone, on a fine grid of times of their own. So they are no part of the
/// state, and do not depend on the steps that the flow takes.
class WomersleyAmplitudes {
 public:
  /// The entry must outlive it.
  WomersleyAmplitudes(const Problem& problem, const Boundary& entry, const DuctFlow& duct);

  Numbers at(double time) const;

 private:
  double flow_at(double time) const;
  /// Exact if the flow rate is linear in between.
  void advance(Numbers& amplitudes, double from, double to) const;

  const Boundary& entry_;
  double step_;
  double spacing_;
  Numbers decay_rates_;
  Numbers couplings_;
  Numbers initial_;
  /// Those at a point of the grid that lies at least a step behind the last time asked for.
  mutable Numbers known_;
  mutable std::int64_t known_point_ = 0;
};

}  // namespace osier
