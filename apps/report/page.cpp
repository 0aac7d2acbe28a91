#include "apps/report/page.hpp"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "apps/report/html.hpp"
#include "apps/report/image.hpp"
#include "apps/report/plot.hpp"
#include "apps/report/surface.hpp"
#include "apps/version.hpp"
#include "core/parallel/runtime.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

constexpr const char* style = R"(
body{font:15px/1.45 system-ui,sans-serif;color:#1d2430;background:#fff;max-width:1100px;margin:24px auto;padding:0 16px;overflow-wrap:anywhere}
h1{font-size:24px;margin:0 0 8px}h2{font-size:17px;margin:28px 0 10px;border-bottom:1px solid #dde1e7}
.status{font-size:14px;padding:3px 10px;border-radius:12px;color:#fff;vertical-align:middle;background:#26609e}
.converged{background:#22784c}.failed{background:#b3261e}.stopped{background:#96620a}
.error{border-left:4px solid #b3261e;padding:8px 12px;background:#fcefee}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;margin:0 0 14px}
th,td{padding:2px 0 2px 24px;text-align:right}th:first-child,td:first-child{text-align:left;padding-left:0}
th{font-weight:500}th,figcaption,footer,.note{color:#596475;font-size:13px}footer{margin-top:28px}
figure{margin:0}.field{margin-top:16px}.field img{display:block;max-width:100%;max-height:560px}
.scale{display:flex;gap:8px;align-items:center;margin:6px 0;font-size:13px}.scale span{width:240px;height:10px}
.plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(320px,1fr));gap:10px 18px}
.plots figcaption{color:inherit;font-weight:500}
svg text{font-size:12px;fill:#596475}svg path{fill:none}.grid{stroke:#e4e7ec}circle{fill:#26609e}
.curve{stroke:#26609e;stroke-width:1.5;stroke-linejoin:round}.reference{stroke:#c2541b;stroke-dasharray:6 4}
.other{stroke:#9aa5b5;stroke-width:1.2}
#surface canvas{width:100%;height:min(540px,75vw);margin-top:8px;background:#e4e7ec;cursor:grab;touch-action:none}
#surface select{font:inherit;max-width:100%}.legend p{margin:0}
.bar{height:10px;background:#26609e}
)";

std::string heading(const ReportContent& content) {
  const Summary& summary = content.summary;
  const Statistics& now = summary.statistics;
  std::string html = fmt::format("<h1>{0} <span class=\"status {1}\">{1}</span></h1>\n",
                                 escaped(content.title), summary.status);
  if (!summary.error.empty()) {
    html += "<p class=\"error\">";
    std::istringstream lines(summary.error);
    for (std::string line; std::getline(lines, line);) html += escaped(line) + "<br>";
    html += "</p>\n";
  }
  std::vector<std::vector<std::string>> facts{
      {"cells", "unknowns", "Newton steps", "linear iterations", "seconds", "memory"},
      {with_commas(now.level.cells), with_commas(now.level.unknowns),
       with_commas(now.newton_iterations), with_commas(now.linear_iterations),
       fmt::format("{:.1f}", content.watch.total()),
       bytes_as_text(static_cast<double>(summary.peak_memory_bytes))}};
  if (content.time) {
    facts[0].insert(facts[0].end(), {"steps", "time"});
    facts[1].insert(facts[1].end(), {with_commas(now.steps),
                                     fmt::format("{:.7g} of {:.7g}", now.time, content.time->end)});
  }
  if (std::isfinite(now.smallest_volume_ratio)) {
    facts[0].emplace_back("least det F");
    facts[1].push_back(fmt::format("{:.3f}", now.smallest_volume_ratio));
  }
  if (now.solid_volume_change) {
    facts[0].emplace_back("solid volume");
    facts[1].push_back(fmt::format("{:+.3g} %", 100 * *now.solid_volume_change));
  }
  return html + html_table(facts);
}

std::vector<std::string> compared_row(const std::string& label, double value,
                                      std::optional<double> known) {
  return {label, fmt::format("{:.7g}", value), known ? fmt::format("{:.7g}", *known) : "",
          known && *known != 0 ? fmt::format("{:+.2f} %", 100 * (value / *known - 1)) : ""};
}

std::string monitor_tables(const ReportContent& content) {
  const References& references = content.references;
  std::vector<std::vector<std::string>> last{{"latest", "value", "reference", "difference"}};
  for (const auto& [name, value] : to_columns(content.summary.readings)) {
    last.push_back(compared_row(name, value, find_reference(references, name, "value")));
  }
  std::vector<std::vector<std::string>> periodic{
      {"over the last period", "value", "reference", "difference"}};
  for (const Oscillation& one : content.summary.oscillations) {
    for (const auto& [measure, value] : one.measures()) {
      periodic.push_back(compared_row(one.column + ' ' + measure, value,
                                      find_reference(references, one.column, measure)));
    }
  }
  std::string html;
  for (auto* rows : {&last, &periodic}) {
    if (references.empty())
      std::for_each(rows->begin(), rows->end(), [](auto& row) { row.resize(2); });
    if (rows->size() > 1) html += html_table(*rows);
  }
  return html;
}

std::vector<double> reference_lines(const References& references, const std::string& column) {
  std::vector<double> lines;
  if (const auto value = find_reference(references, column, "value")) lines.push_back(*value);
  if (const auto mean = find_reference(references, column, "mean")) {
    const double amplitude = find_reference(references, column, "amplitude").value_or(0);
    lines.insert(lines.end(), {*mean - amplitude, *mean + amplitude});
  }
  return lines;
}

std::string in_grid(const std::string& plots) {
  return "<div class=\"plots\">\n" + plots + "</div>\n";
}

std::string monitor_section(const ReportContent& content) {
  const MonitorTable& table = content.monitors;
  if (table.names().empty()) return {};
  std::string plots;
  for (size_t i = 0; i < table.names().size(); ++i) {
    const std::string& name = table.names()[i];
    plots += to_html(Plot{name, content.time ? "time" : "level", table.times(), table.column(i),
                          reference_lines(content.references, name)});
  }
  return fmt::format("<h2>Monitors</h2>\n{}<p class=\"note\">{}{}</p>\n{}", in_grid(plots),
                     content.references.empty() ? "" : "Dashed lines are reference values. ",
                     content.time ? "" : "Levels below the finest are solved to three digits.",
                     monitor_tables(content));
}

/// A column's rows in one period, by the time since it began.
Curve curve_in_period(const MonitorTable& table, size_t column, const TimeSettings& time,
                      std::int64_t period) {
  const std::vector<double>& times = table.times();
  const double start = static_cast<double>(period) * time.period;
  const double slack = 0.01 * time.step;
  Curve curve;
  for (size_t row = std::lower_bound(times.begin(), times.end(), start - slack) - times.begin();
       row < times.size() && times[row] < start + time.period + slack; ++row) {
    curve.x.push_back(times[row] - start);
    curve.y.push_back(table.column(column)[row]);
  }
  return curve;
}

std::string period_section(const ReportContent& content) {
  constexpr std::int64_t most_drawn = 10;
  const std::optional<PeriodCount>& count = content.summary.periods;
  if (!count || !content.time || count->completed == 0) return {};
  const std::int64_t last = count->completed - 1;
  const std::int64_t first = std::max<std::int64_t>(count->completed - most_drawn, 0);
  const MonitorTable& table = content.monitors;
  std::string plots;
  for (size_t i = 0; i < table.names().size(); ++i) {
    auto [x, y] = curve_in_period(table, i, *content.time, last);
    Plot plot{table.names()[i], "time in the period", std::move(x), std::move(y)};
    for (std::int64_t period = first; period < last; ++period)
      plot.others.push_back(curve_in_period(table, i, *content.time, period));
    plots += to_html(plot);
  }
  std::string note = fmt::format("Period {} is the last whole one.", count->completed);
  if (first < last && !plots.empty()) note += " It is drawn in blue, and those before it in grey.";
  if (count->difference) {
    note += fmt::format(" The states at its two ends differ by {:.2g}, in the {}.",
                        *count->difference, count->part);
  }
  return fmt::format("<h2>Periods</h2>\n{}<p class=\"note\">{}</p>\n", in_grid(plots), note);
}

std::string convergence_section(const RunLog& log) {
  Plot error{"estimated error", "Newton step, over all levels", {}, {}, {}, true};
  Plot linear{"linear iterations", error.x_label, {}, {}};
  for (const NewtonStep& step : log.newton_steps) {
    linear.x.push_back(error.x.emplace_back(error.x.size() + 1));
    error.y.push_back(*std::max_element(step.errors.begin(), step.errors.end()));
    linear.y.push_back(step.linear_iterations);
  }
  std::string plots = error.x.empty() ? "" : to_html(error) + to_html(linear);
  for (const auto& [title, count] :
       {std::pair("Newton steps in a time step", &Statistics::newton_iterations),
        {"linear iterations in a time step", &Statistics::linear_iterations},
        {"substeps in a time step", &Statistics::substeps}}) {
    Plot plot{title, "time", {}, {}};
    for (size_t i = 1; i < log.steps.size(); ++i) {
      plot.x.push_back(log.steps[i].time);
      plot.y.push_back(static_cast<double>(log.steps[i].*count - log.steps[i - 1].*count));
    }
    if (!plot.x.empty()) plots += to_html(plot);
  }
  return plots.empty() ? "" : "<h2>Convergence</h2>\n" + in_grid(plots);
}

std::string phase_section(const Stopwatch& watch) {
  std::vector<std::pair<double, std::string>> phases;
  for (const auto& [name, seconds] : watch.phases()) phases.emplace_back(seconds, name);
  std::sort(phases.rbegin(), phases.rend());
  std::string html = "<h2>Time by phase</h2>\n<table>\n";
  for (auto& [seconds, name] : phases) {
    std::replace(name.begin(), name.end(), '_', ' ');
    html += fmt::format(
        "<tr><td>{}</td><td>{:.2f} s</td><td><div class=\"bar\" "
        "style=\"width:{:.1f}vw\"></div></td></tr>\n",
        name, seconds, 30 * seconds / phases[0].first);
  }
  return html + "</table>\n";
}

std::string notice_section(const RunLog& log) {
  std::string items;
  for (const std::string& text : log.notices) items += "<li>" + escaped(text) + "</li>\n";
  return items.empty() ? "" : "<h2>Notes</h2>\n<ul>\n" + items + "</ul>\n";
}

}  // namespace

std::string report_page(const ReportContent& content) {
  const Summary& summary = content.summary;
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width\">\n{}"
      "<title>{}: {}</title>\n<style>{}</style>\n</head>\n<body>\n",
      summary.status == "running" ? "<meta http-equiv=\"refresh\" content=\"10\">\n" : "",
      escaped(content.title), summary.status, style);
  html += heading(content);
  if (content.picture) html += to_html(*content.picture);
  if (content.wall) html += "<h2>Wall</h2>\n" + to_html(*content.wall, summary.wall_span);
  html += monitor_section(content) + period_section(content) + convergence_section(content.log) +
          phase_section(content.watch) + notice_section(content.log);
  const std::time_t now = std::time(nullptr);
  return html + fmt::format(
                    "<footer>Written {:%Y-%m-%d %H:%M:%S} by Osier {}: method {}, {} back end, {} "
                    "rank(s) of {} thread(s).</footer>\n</body>\n</html>\n",
                    *std::localtime(&now), version(), escaped(summary.method), Runtime::backend(),
                    summary.ranks, Runtime::host_threads());
}

}  // namespace osier
