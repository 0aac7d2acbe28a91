#include "core/parallel/control_groups.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace osier {
namespace {

class ControlGroups : public testing::Test {
 protected:
  ~ControlGroups() override { std::filesystem::remove_all(root); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }

  const std::filesystem::path root = testing::TempDir() + "groups" + std::to_string(getpid());
};

TEST_F(ControlGroups, TasksShareTheLimitOfTheirJobAndNotTheirOwn) {
  write("sys/fs/cgroup/job/memory.max", "8000");
  write("sys/fs/cgroup/job/cpu.max", "max 100000");
  const auto limits_of = [&](const std::string& task) {
    write("sys/fs/cgroup/job/" + task + "/memory.max", "max");
    write("sys/fs/cgroup/job/" + task + "/cpu.max", "150000 100000");
    write("proc/self/cgroup", "0::/job/" + task);
    return std::pair(memory_limit(root), cpu_quota(root));
  };
  const auto [memory, cpu] = limits_of("a");
  const auto [other_memory, other_cpu] = limits_of("b");
  EXPECT_EQ(memory.amount, 8000);
  EXPECT_EQ(cpu.amount, 1.5);
  EXPECT_EQ(memory.group, other_memory.group);
  EXPECT_NE(cpu.group, other_cpu.group);
}

TEST_F(ControlGroups, TheFirstVersionIsReadToo) {
  write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/box\n3:memory:/box");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  EXPECT_EQ(cpu_quota(root).amount, HUGE_VAL);
  write("sys/fs/cgroup/cpu/box/cpu.cfs_quota_us", "100000");
  write("sys/fs/cgroup/cpu/box/cpu.cfs_period_us", "50000");
  write("sys/fs/cgroup/memory/box/memory.limit_in_bytes", "4096");
  EXPECT_EQ(cpu_quota(root).amount, 2);
  EXPECT_EQ(memory_limit(root).amount, 4096);
}

}  // namespace
}  // namespace osier
