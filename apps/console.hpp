#pragma once

#include <string>
#include <vector>

#include "apps/case/case.hpp"
#include "apps/periodic.hpp"
#include "core/stopwatch.hpp"
#include "solvers/nonlinear/observer.hpp"
#include "solvers/output/readings.hpp"
#include "solvers/simulation/simulation.hpp"

namespace osier {

/// What a run prints: whole lines without control codes, which read as well in a log file.
class Console final : public Observer {
 public:
  Console(bool silent, const Stopwatch& watch) : silent_(silent), watch_(watch) {}

  void line(const std::string& text) const;
  void level_started(const LevelInfo& level) override;
  void newton_step(const NewtonStep& step) override;
  void notice(const std::string& text) override;
  /// Leaves out the Newton steps from here on, and reports progress from this state to `end`.
  void start_stepping(const Statistics& now, double end, bool verbose);
  /// Prints a line if the last is old enough, or if it must.
  void time_step(const Statistics& now, bool always);
  void period_ended(const PeriodCount& count) const;

  void results(const std::vector<Reading>& readings, const References& references) const;
  void oscillations(const std::vector<Oscillation>& found, const References& references) const;

 private:
  struct Mark {
    Statistics statistics;
    double seconds;
  };

  bool silent_;
  const Stopwatch& watch_;
  bool shows_newton_ = true;
  double end_ = 0;
  Mark first_{};
  Mark printed_{};
};

}  // namespace osier
