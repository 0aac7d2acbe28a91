#include "kernels/patch/slot_plan.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace osier {
namespace {

/// Follows the plan, expects each step's items in the slots, and returns the number of loads.
int count_loads(const std::vector<std::vector<int>>& needs, int items) {
  const auto plan = plan_slots(needs, items);
  std::vector<int> slots(plan.front().size(), -1);
  int loads = 0;
  for (size_t step = 0; step < needs.size(); ++step) {
    for (size_t slot = 0; slot < slots.size(); ++slot) {
      if (plan[step][slot] < 0) continue;
      slots[slot] = plan[step][slot];
      ++loads;
    }
    for (const int item : needs[step]) EXPECT_EQ(std::count(slots.begin(), slots.end(), item), 1);
  }
  return loads;
}

TEST(SlotPlan, HoldsWhatEachStepNeeds) {
  std::mt19937 random(5);
  std::vector<int> items(30);
  std::iota(items.begin(), items.end(), 0);
  std::vector<std::vector<int>> needs(100);
  int total = 0;
  for (auto& needed : needs) {
    std::shuffle(items.begin(), items.end(), random);
    needed.assign(items.begin(), items.begin() + 1 + static_cast<int>(random() % 12));
    total += static_cast<int>(needed.size());
  }
  EXPECT_LT(count_loads(needs, 30), total);
}

TEST(SlotPlan, KeepsWhatIsNeededSoonest) {
  // Keeping 0 while 2 and 3 pass through the other slot saves its second load.
  EXPECT_EQ(count_loads({{0, 1}, {2}, {3}, {0}, {1}}, 4), 5);
}

}  // namespace
}  // namespace osier
