#include "core/parallel/memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

namespace osier {
namespace {

/// From one of Linux's lists of sizes in KiB.
double listed_bytes(const char* path, const char* key, double otherwise) {
  std::ifstream list(path);
  for (std::string word; list >> word;) {
    if (double kib = 0; word == key && list >> kib) return 1024 * kib;
  }
  return otherwise;
}

/// Of containers and batch jobs, in either version of control groups.
double control_group_limit() {
  double least = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    std::filesystem::path folder = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (const auto& part : std::filesystem::path(line.substr(line.find('/')))) {
      folder /= part.relative_path();
      std::ifstream file(folder / (unified ? "memory.max" : "memory.limit_in_bytes"));
      if (double limit = 0; file >> limit) least = std::min(least, limit);
    }
  }
  return least;
}

}  // namespace

MachinePlace place_on_machine(const Communicator& ranks) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const Communicator here(machine);
  MPI_Comm_free(&machine);
  return {here.rank(), here.size()};
}

double usable_memory(const Communicator& ranks) {
  const double free = listed_bytes("/proc/meminfo", "MemAvailable:", HUGE_VAL) +
                      listed_bytes("/proc/meminfo", "SwapFree:", 0);
  double share =
      free / place_on_machine(ranks).ranks + listed_bytes("/proc/self/status", "VmRSS:", 0);
  share = std::min(share, control_group_limit());
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  }
  return ranks.min(share) * ranks.size();
}

}  // namespace osier
