#pragma once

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

}  // namespace osier
