#include "kernels/patch/slot_plan.hpp"

#include <algorithm>
#include <numeric>

namespace osier {

std::vector<std::vector<int>> plan_slots(const std::vector<std::vector<int>>& needs, int items) {
  const int steps = static_cast<int>(needs.size());
  size_t slots = 0;
  // For each item the steps that still need it, the earliest last.
  std::vector<std::vector<int>> uses(items);
  for (int step = steps - 1; step >= 0; --step) {
    slots = std::max(slots, needs[step].size());
    for (const int item : needs[step]) uses[item].push_back(step);
  }
  std::vector<int> held(slots, -1);
  std::vector<bool> is_held(items);
  const auto next_use = [&](int slot) {
    return held[slot] < 0 ? steps : uses[held[slot]].empty() ? steps + 1 : uses[held[slot]].back();
  };
  std::vector<std::vector<int>> loads;
  std::vector<int> victims(slots);
  std::iota(victims.begin(), victims.end(), 0);
  for (const std::vector<int>& needed : needs) {
    std::stable_sort(victims.begin(), victims.end(),
                     [&](int a, int b) { return next_use(a) > next_use(b); });
    auto victim = victims.begin();
    std::vector<int>& load = loads.emplace_back(slots, -1);
    for (const int item : needed) {
      uses[item].pop_back();
      if (is_held[item]) continue;
      const int slot = *victim++;
      if (held[slot] >= 0) is_held[held[slot]] = false;
      held[slot] = load[slot] = item;
      is_held[item] = true;
    }
  }
  return loads;
}

}  // namespace osier
