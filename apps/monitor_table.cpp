#include "apps/monitor_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace osier {
namespace {

/// Keeps a name one cell of plain text, which a spreadsheet will not run as a formula.
std::string csv_text(std::string name) {
  if (name.find_first_of("=+-@\t\r") == 0) name.insert(0, "'");
  if (name.find_first_of(",;\"\t\r\n") == std::string::npos) return name;
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::vector<Column> to_columns(const std::vector<Reading>& readings) {
  std::vector<Column> columns;
  for (const auto& [monitor, quantity, values] : readings) {
    for (size_t axis = 0; axis < values.size(); ++axis) {
      const std::string suffix = values.size() == 1 ? "" : fmt::format("_{}", "xyz"[axis]);
      columns.push_back({fmt::format("{}.{}{}", monitor, quantity, suffix), values[axis]});
    }
  }
  return columns;
}

MonitorTable::MonitorTable(const Notes& saved) : times_(saved.numbers.at("row_times")) {
  for (std::string key; saved.texts.count(key = fmt::format("column_{}", names_.size())) > 0;) {
    names_.push_back(saved.texts.at(key));
    columns_.emplace_back(saved.numbers.at(key)).resize(times_.size(), NAN);
  }
}

void MonitorTable::save(Notes& notes) const {
  notes.numbers["row_times"] = times_;
  for (size_t i = 0; i < names_.size(); ++i) {
    const std::string key = fmt::format("column_{}", i);
    notes.texts[key] = names_[i];
    notes.numbers[key] = columns_[i];
  }
}

bool MonitorTable::add_row(double time, const std::vector<Reading>& readings) {
  const size_t before = names_.size();
  times_.push_back(time);
  for (std::vector<double>& values : columns_) values.push_back(NAN);
  for (const auto& [name, value] : to_columns(readings)) {
    const size_t i = std::find(names_.begin(), names_.end(), name) - names_.begin();
    if (i == names_.size()) {
      names_.push_back(name);
      columns_.emplace_back(times_.size(), NAN);
    }
    columns_[i].back() = value;
  }
  return names_.size() > before;
}

std::string MonitorTable::csv() const {
  std::string text = "time";
  for (const std::string& name : names_) text += ',' + csv_text(name);
  text += '\n';
  for (size_t row = 0; row < times_.size(); ++row) text += csv_row(row);
  return text;
}

std::string MonitorTable::csv_row(size_t row) const {
  std::string line = fmt::format("{:.15g}", times_[row]);
  for (const std::vector<double>& values : columns_) {
    line += std::isnan(values[row]) ? "," : fmt::format(",{}", values[row]);
  }
  return line + '\n';
}

}  // namespace osier
