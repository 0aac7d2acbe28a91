#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/parallel/communicator.hpp"

namespace osier {

/// `osier check`: prints a case's size, and throws what would make a run refuse it.
void check_case(const std::filesystem::path& case_file, const std::vector<std::string>& overrides,
                const Communicator& ranks);

}  // namespace osier
