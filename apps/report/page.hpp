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
  /// By time, or by level if there is no end.
  const MonitorTable& monitors;
  std::optional<double> end;
  const References& references;
  const std::optional<Picture>& picture;
};

/// The text of report.html: one page without scripts, which loads nothing.
std::string report_page(const ReportContent& content);

}  // namespace osier
