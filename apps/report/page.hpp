#pragma once

#include "apps/case/case.hpp"
#include "apps/report/run_log.hpp"
#include "apps/summary.hpp"

namespace osier {

struct ReportContent {
  std::string title;
  const Summary& summary;
  const Stopwatch& watch;
  const RunLog& log;
  /// By time, or by level if there is no time.
  const MonitorTable& monitors;
  const std::optional<TimeSettings>& time;
  const References& references;
  const std::optional<Picture>& picture;
  /// Once the run has ended.
  const std::optional<WallSurface>& wall;
};

/// The text of report.html: one page, which loads nothing.
std::string report_page(const ReportContent& content);

}  // namespace osier
