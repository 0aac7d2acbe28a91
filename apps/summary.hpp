#pragma once

#include <string>
#include <vector>

#include "apps/periodic.hpp"
#include "solvers/simulation/simulation.hpp"

namespace osier {

struct Summary {
  std::string status;
  /// Why the run failed, if it did.
  std::string error;
  std::string method;
  int ranks = 0;
  Statistics statistics;
  std::int64_t peak_memory_bytes = 0;
  std::vector<Reading> readings;
  std::vector<BodyBalance> mass_balance;
  std::vector<std::string> notices;
  std::vector<Oscillation> oscillations;
  std::optional<PeriodCount> periods;
  /// What the wall's indices are means over.
  std::optional<TimeSpan> wall_span;
};

/// The text of summary.json.
std::string to_json(const Summary& summary, const Stopwatch& watch);

}  // namespace osier
