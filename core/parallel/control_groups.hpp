#pragma once

#include <cmath>
#include <cstdint>
#include <filesystem>

namespace osier {

// The limits that containers and batch jobs put on a process, in either version of Linux's control
// groups. `root` stands for the root of the file system.

/// The tightest among a process's group and those above it.
struct GroupLimit {
  double amount = HUGE_VAL;
  /// The same for all processes of a machine that share it.
  std::int64_t group = 0;
};

/// In bytes.
GroupLimit memory_limit(const std::filesystem::path& root = "/");
/// In processors.
GroupLimit cpu_quota(const std::filesystem::path& root = "/");

}  // namespace osier
