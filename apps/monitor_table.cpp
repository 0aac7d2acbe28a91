#include "apps/monitor_table.hpp"

#include <fmt/core.h>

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

std::string csv_header(const std::vector<Reading>& readings) {
  std::string line = "time";
  for (const Column& column : to_columns(readings)) line += ',' + csv_text(column.name);
  return line + '\n';
}

std::string csv_row(double time, const std::vector<Reading>& readings) {
  std::string line = fmt::format("{:.15g}", time);
  for (const Column& column : to_columns(readings)) line += fmt::format(",{}", column.value);
  return line + '\n';
}

}  // namespace osier
