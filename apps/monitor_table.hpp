#pragma once

#include <string>
#include <vector>

#include "core/io/notes.hpp"
#include "solvers/output/readings.hpp"

namespace osier {

/// One number of a reading, under a name such as "A.displacement_x".
struct Column {
  std::string name;
  double value;
};

std::vector<Column> to_columns(const std::vector<Reading>& readings);

/// The monitors over time. They may change at a restart, so a column may have gaps, which are NaN.
class MonitorTable {
 public:
  MonitorTable() = default;
  explicit MonitorTable(const Notes& saved);
  void save(Notes& notes) const;

  /// Returns whether the row brought new columns.
  bool add_row(double time, const std::vector<Reading>& readings);

  const std::vector<double>& times() const { return times_; }
  const std::vector<std::string>& names() const { return names_; }
  const std::vector<double>& column(size_t i) const { return columns_[i]; }

  /// The text of monitors.csv, and one of its lines.
  std::string csv() const;
  std::string csv_row(size_t row) const;

 private:
  std::vector<double> times_;
  std::vector<std::string> names_;
  std::vector<std::vector<double>> columns_;
};

}  // namespace osier
