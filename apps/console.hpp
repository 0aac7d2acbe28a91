#pragma once

#include <string>
#include <vector>

#include "core/stopwatch.hpp"
#include "solvers/observer.hpp"
#include "solvers/output/readings.hpp"

namespace osier {

/// What a run prints: whole lines without control codes, which read as well in a log file.
class Console final : public Observer {
 public:
  Console(bool silent, const Stopwatch& watch) : silent_(silent), watch_(watch) {}

  void line(const std::string& text) const;
  void level_started(const LevelInfo& level) override;
  void newton_step(const NewtonStep& step) override;
  void notice(const std::string& text) override;
  void results(const std::vector<Reading>& readings,
               const std::map<std::string, double>& references) const;

 private:
  bool silent_;
  const Stopwatch& watch_;
};

}  // namespace osier
