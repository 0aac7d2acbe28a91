#include "core/parallel/control_groups.hpp"

#include <sys/stat.h>

#include <fstream>
#include <functional>
#include <string>
#include <vector>

namespace osier {
namespace {

namespace fs = std::filesystem;

/// `read` is given a group's folder, and whether that is of the second version.
GroupLimit tightest(const fs::path& root, const std::string& controller,
                    const std::function<double(const fs::path&, bool)>& read) {
  GroupLimit least;
  std::ifstream groups(root / "proc/self/cgroup");
  // Such as "0::/job" or "4:cpu,cpuacct:/job".
  for (std::string line; std::getline(groups, line);) {
    const size_t first = line.find(':') + 1;
    const size_t last = line.find(":/", first);
    if (last == std::string::npos) continue;
    const std::string controllers = line.substr(first, last - first);
    const bool unified = controllers.empty();
    if (!unified && (',' + controllers + ',').find(',' + controller + ',') == std::string::npos)
      continue;
    fs::path folder = root / "sys/fs/cgroup" / (unified ? "" : controller);
    for (const auto& part : fs::path(line.substr(last + 1))) {
      folder /= part.relative_path();
      struct stat status {};
      const double amount = read(folder, unified);
      if (amount < least.amount && stat(folder.c_str(), &status) == 0)
        least = {amount, static_cast<std::int64_t>(status.st_ino)};
    }
  }
  return least;
}

/// The numbers that open a file. Where there is no limit it has "max" or -1 instead.
std::vector<double> positive_numbers(const fs::path& path) {
  std::ifstream file(path);
  std::vector<double> numbers;
  for (double number = 0; file >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

}  // namespace

GroupLimit memory_limit(const fs::path& root) {
  return tightest(root, "memory", [](const fs::path& folder, bool unified) {
    const auto numbers =
        positive_numbers(folder / (unified ? "memory.max" : "memory.limit_in_bytes"));
    return numbers.empty() ? HUGE_VAL : numbers[0];
  });
}

GroupLimit cpu_quota(const fs::path& root) {
  return tightest(root, "cpu", [](const fs::path& folder, bool unified) {
    const auto quota = positive_numbers(folder / (unified ? "cpu.max" : "cpu.cfs_quota_us"));
    const auto period = unified ? quota : positive_numbers(folder / "cpu.cfs_period_us");
    return quota.empty() || period.empty() ? HUGE_VAL : quota.front() / period.back();
  });
}

}  // namespace osier
