#pragma once

#include <string>
#include <vector>

namespace osier {

/// Values at rising times.
struct Waveform {
  std::vector<double> times;
  std::vector<double> values;

  /// Linear between the rows, and repeated with a period that is at least their span.
  double at(double time, double period) const;
};

/// Parses a table of two columns, as people and spreadsheets write them. Messages call it `name`.
Waveform parse_waveform(const std::string& bytes, const std::string& name);

}  // namespace osier
