#include "apps/console.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "apps/monitor_table.hpp"
#include "core/io/encoding.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

std::string duration(double seconds) {
  const long whole = std::lround(std::min(seconds, 1e9));
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

/// A value, and beside it the known one if there is any.
std::string compared(double value, const References& references, const std::string& column,
                     const char* measure) {
  std::string text = fmt::format("{:14.7g}", value);
  const auto known = find_reference(references, column, measure);
  if (!known) return text;
  text += fmt::format(" {:14.7g}", *known);
  return *known == 0 ? text : text + fmt::format(" {:+9.2f} %", 100 * (value / *known - 1));
}

void print_table(const Console& console, const char* title,
                 const std::vector<std::pair<std::string, std::string>>& rows) {
  if (rows.empty()) return;
  size_t width = std::strlen(title);
  bool compares = false;
  for (const auto& [name, text] : rows) {
    width = std::max(width, name.size());
    compares = compares || text.size() > 14;
  }
  console.line(fmt::format("\n{:{}} {:>14}{}", title, width, "value",
                           compares ? "      reference  difference" : ""));
  for (const auto& [name, text] : rows)
    console.line(fmt::format("{:{}} {}", printable(name), width, text));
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
  if (!shows_newton_) return;
  const auto* worst = std::max_element(step.errors.begin(), step.errors.end());
  line(fmt::format(
      "  {:7.2f} s  Newton {:2}: {:3} linear iterations to {:.0e}, error {:.1e} in {}{}",
      watch_.total(), step.iteration, step.linear_iterations, step.linear_reduction, *worst,
      field_names[worst - step.errors.begin()],
      step.length < 1 ? fmt::format(", step cut to {:g}", step.length) : ""));
}

void Console::notice(const std::string& text) { line("  note: " + text); }

void Console::start_stepping(const Statistics& now, double end, bool verbose) {
  shows_newton_ = verbose;
  end_ = end;
  first_ = printed_ = {now, watch_.total()};
}

void Console::time_step(const Statistics& now, bool always) {
  // The lines thin out, so that a log of days stays short.
  const double seconds = watch_.total();
  const double running = seconds - first_.seconds;
  const Statistics& before = printed_.statistics;
  const auto steps = static_cast<double>(now.steps - before.steps);
  always = always || shows_newton_ || now.steps <= first_.statistics.steps + 3;
  if (steps == 0 || (!always && seconds - printed_.seconds < std::clamp(running / 30, 1.0, 60.0))) {
    return;
  }
  const auto mean = [&](std::int64_t Statistics::*count) {
    return static_cast<double>(now.*count - before.*count) / steps;
  };
  std::string text = fmt::format(
      "  t = {:<10.7g} step {:<6} {:4.1f} Newton {:5.1f} linear iterations", now.time, now.steps,
      mean(&Statistics::newton_iterations), mean(&Statistics::linear_iterations));
  if (const double pieces = mean(&Statistics::substeps); pieces > 1) {
    text += fmt::format(" in {:.3g} substeps", pieces);
  }
  if (std::isfinite(now.smallest_volume_ratio)) {
    text += fmt::format(", least det F {:.3f}", now.smallest_volume_ratio);
  }
  if (now.solid_volume_change) {
    text += fmt::format(", volume {:+.3g} %", 100 * *now.solid_volume_change);
  }
  const double pace = (seconds - printed_.seconds) / (now.time - before.time);
  line(fmt::format("{}, {} left", text, duration(pace * (end_ - now.time))));
  printed_ = {now, seconds};
}

void Console::period_ended(const PeriodCount& count) const {
  std::string text = fmt::format("  period {} has ended", count.completed);
  if (count.difference)
    text += fmt::format(", and differs from the one before by {:.2g} in the {}", *count.difference,
                        count.part);
  line(text + (count.agree ? ": the state is periodic" : ""));
}

void Console::results(const std::vector<Reading>& readings, const References& references) const {
  std::vector<std::pair<std::string, std::string>> rows;
  for (const auto& [name, value] : to_columns(readings)) {
    rows.emplace_back(name, compared(value, references, name, "value"));
  }
  print_table(*this, "monitor", rows);
}

void Console::oscillations(const std::vector<Oscillation>& found,
                           const References& references) const {
  std::vector<std::pair<std::string, std::string>> rows;
  for (const Oscillation& one : found) {
    for (const auto& [measure, value] : one.measures()) {
      rows.emplace_back(one.column + ' ' + measure,
                        compared(value, references, one.column, measure));
    }
  }
  print_table(*this, "over the last period", rows);
}

}  // namespace osier
