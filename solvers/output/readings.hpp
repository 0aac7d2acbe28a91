#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace osier {

/// One quantity of one monitor.
struct Reading {
  std::string monitor;
  std::string quantity;
  /// One value for a scalar, one for each axis for a vector.
  std::vector<double> values;
};

/// The account of one connected body of fluid.
struct BodyBalance {
  /// One that lies in it.
  std::vector<double> point;
  /// Deformed, and its gain since the start.
  double volume;
  double volume_change;
  /// Volumes since the start, or in a steady solve rates.
  double inflow;
  double outflow;
  /// What is unaccounted for, relative to what has passed or, if the body can deform, at least to
  /// its volume. A loss is negative.
  double error;
};

struct TimeSpan {
  double from;
  double to;
};

/// How near a run with a period is to repeating itself.
struct PeriodCount {
  std::int64_t completed;
  /// Relative, between the ends of the last two, and the part of the state in which it is greatest.
  std::optional<double> difference;
  const char* part;
  /// Whether that is within the tolerance, if there is one.
  bool agree;
};

}  // namespace osier
