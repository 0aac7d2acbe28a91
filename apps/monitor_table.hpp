#pragma once

#include <string>
#include <vector>

#include "solvers/output/readings.hpp"

namespace osier {

/// One number of a reading, under a name such as "A.displacement_x".
struct Column {
  std::string name;
  double value;
};

std::vector<Column> to_columns(const std::vector<Reading>& readings);

/// The lines of monitors.csv.
std::string csv_header(const std::vector<Reading>& readings);
std::string csv_row(double time, const std::vector<Reading>& readings);

}  // namespace osier
