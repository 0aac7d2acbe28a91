#pragma once

#include <array>
#include <utility>

#include "apps/monitor_table.hpp"

namespace osier {

/// A column that repeats itself at the end of the run. Mean and amplitude are the middle and half
/// the range over the last period.
struct Oscillation {
  std::string column;
  double mean;
  double amplitude;
  double frequency;

  std::array<std::pair<const char*, double>, 3> measures() const {
    return {{{"mean", mean}, {"amplitude", amplitude}, {"frequency", frequency}}};
  }
};

std::vector<Oscillation> find_oscillations(const MonitorTable& table);

}  // namespace osier
