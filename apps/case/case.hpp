#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "solvers/problem.hpp"

namespace osier {

struct Case {
  Problem problem;
  /// The user's name for the solver's method.
  std::string method;
  /// Values to print beside the monitors, by column name.
  std::map<std::string, double> references;
  /// The case with its overrides and defaults, as TOML that runs from any folder.
  std::string as_run;
};

/// Reads a case file and its mesh. Each override is KEY=VALUE.
Case load_case(const std::filesystem::path& path, const std::vector<std::string>& overrides);

}  // namespace osier
