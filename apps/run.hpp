#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "apps/case/case.hpp"
#include "apps/console.hpp"
#include "apps/summary.hpp"

namespace osier {

struct RunOptions {
  std::filesystem::path case_file;
  /// Empty for the default.
  std::filesystem::path output;
  std::vector<std::string> overrides;
  bool quiet = false;
};

/// `osier run`: from a case file to a folder of results.
class Run {
 public:
  Run(RunOptions options, const Communicator& ranks, Stopwatch& watch);

  void execute();

 private:
  void load();
  void solve();
  void write_summary();
  void on_root(const std::function<void()>& work) const;
  void write_text(const char* name, const std::string& text) const;

  RunOptions options_;
  Communicator ranks_;
  Stopwatch& watch_;
  Console console_;
  Case case_;
  std::optional<Simulation> simulation_;
  Summary summary_;
};

}  // namespace osier
