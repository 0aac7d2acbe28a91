#pragma once

#include <map>
#include <string>
#include <vector>

namespace osier {

/// Small data by name, the same on every rank.
struct Notes {
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> texts;
};

}  // namespace osier
