#include "apps/console.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "apps/monitor_table.hpp"

namespace osier {
namespace {

std::string with_commas(std::int64_t number) {
  std::string text = std::to_string(number);
  for (auto i = static_cast<int>(text.size()) - 3; i > 0; i -= 3) text.insert(i, ",");
  return text;
}

}  // namespace

void Console::line(const std::string& text) const {
  if (silent_) return;
  std::puts(text.c_str());
  std::fflush(stdout);
}

void Console::level_started(const LevelInfo& level) {
  line(fmt::format("level {}: {} cells, {} unknowns", level.level, with_commas(level.cells),
                   with_commas(level.unknowns)));
}

void Console::newton_step(const NewtonStep& step) {
  const auto* worst = std::max_element(step.errors.begin(), step.errors.end());
  line(fmt::format(
      "  {:7.2f} s  Newton {:2}: {:3} linear iterations to {:.0e}, error {:.1e} in {}{}",
      watch_.total(), step.iteration, step.linear_iterations, step.linear_reduction, *worst,
      field_names[worst - step.errors.begin()],
      step.length < 1 ? fmt::format(", step cut to {:g}", step.length) : ""));
}

void Console::notice(const std::string& text) { line("  note: " + text); }

void Console::results(const std::vector<Reading>& readings,
                      const std::map<std::string, double>& references) const {
  if (readings.empty()) return;
  const auto columns = to_columns(readings);
  size_t width = 0;
  for (const Column& column : columns) width = std::max(width, column.name.size());
  line(fmt::format("\n{:{}} {:>14}{}", "monitor", width, "value",
                   references.empty() ? "" : "      reference  difference"));
  for (const Column& column : columns) {
    std::string text = fmt::format("{:{}} {:14.7g}", column.name, width, column.value);
    if (const auto found = references.find(column.name); found != references.end()) {
      const double known = found->second;
      text += fmt::format(" {:14.7g}", known);
      if (known != 0) text += fmt::format(" {:+9.2f} %", 100 * (column.value / known - 1));
    }
    line(text);
  }
}

}  // namespace osier
