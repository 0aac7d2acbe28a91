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

}  // namespace osier
