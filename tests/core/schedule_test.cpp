#include "core/parallel/schedule.hpp"

#include <gmock/gmock.h>

#include <map>
#include <numeric>
#include <random>

namespace osier {
namespace {

using TaskEntries = std::vector<std::vector<int>>;

constexpr int entry_count = 600;

/// Tasks of uneven size, each near its place in a row.
TaskEntries random_tasks(std::mt19937& random, int count) {
  TaskEntries tasks(count);
  for (int i = 0; i < count; ++i) {
    tasks[i].resize(1 + random() % 12);
    for (int& entry : tasks[i])
      entry = i * (entry_count - 40) / count + static_cast<int>(random() % 40);
  }
  return tasks;
}

Schedule::Plan plan_for(const TaskEntries& tasks, int threads) {
  const auto footprints = [&](int i) {
    return Schedule::Footprint{tasks[i].data(), static_cast<std::int64_t>(tasks[i].size())};
  };
  std::vector<int> all(tasks.size());
  std::iota(all.begin(), all.end(), 0);
  return {all, entry_count, footprints, threads};
}

/// Counts the additions of each task, and the entries that two threads add to at once.
struct Witness {
  void add(int task, int thread) {
    ++additions[task];
    for (const int entry : tasks[task])
      races += writer.emplace(entry, thread).first->second != thread;
  }
  void barrier() { writer.clear(); }

  const TaskEntries& tasks;
  std::vector<int> additions = std::vector<int>(tasks.size());
  std::map<int, int> writer{};
  int races = 0;
};

TEST(Schedule, AddsEachTaskOnceAndNoEntryFromTwoThreads) {
  std::mt19937 random(11);
  for (const int count : {0, 1, 5, 300}) {
    for (const int threads : {1, 2, 3, 16, 5000}) {
      const TaskEntries tasks = random_tasks(random, count);
      const Schedule::Plan plan = plan_for(tasks, threads);
      ASSERT_LE(plan.first_tasks.size(), threads + 1);
      Witness witness{tasks};
      for (int run = 0; run + 1 < static_cast<int>(plan.first_tasks.size()); ++run) {
        for (int i = plan.first_tasks[run]; i < plan.first_tasks[run + 1]; ++i) {
          if (std::count(plan.seam_tasks.begin(), plan.seam_tasks.end(), i) == 0)
            witness.add(i, run);
        }
      }
      for (size_t phase = 0; phase + 1 < plan.first_shares.size(); ++phase) {
        witness.barrier();
        for (int share = plan.first_shares[phase]; share < plan.first_shares[phase + 1]; ++share) {
          for (int i = plan.first_seams[share]; i < plan.first_seams[share + 1]; ++i) {
            witness.add(plan.seam_tasks[i], share);
          }
        }
      }
      EXPECT_EQ(witness.races, 0) << count << " tasks on " << threads << " threads";
      EXPECT_THAT(witness.additions, testing::Each(1));
    }
  }
}

TEST(Schedule, CutsARowEvenlyWithOneSeamAtEachCut) {
  TaskEntries row;
  row.reserve(400);
  for (int i = 0; i < 400; ++i) row.push_back({i, i + 1});
  const Schedule::Plan plan = plan_for(row, 4);
  EXPECT_THAT(plan.first_tasks, testing::ElementsAre(0, 100, 200, 300, 400));
  EXPECT_THAT(plan.seam_tasks, testing::ElementsAre(100, 200, 300));
}

}  // namespace
}  // namespace osier
