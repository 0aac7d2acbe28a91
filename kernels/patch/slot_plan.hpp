#pragma once

#include <vector>

namespace osier {

/// Plans a cache whose future is known. Each step needs some of `items` things in slots at once.
/// Returns, for each step and slot, the item to load there or -1. There are as many slots as the
/// largest step needs, and the item that is evicted is the one needed last.
std::vector<std::vector<int>> plan_slots(const std::vector<std::vector<int>>& needs, int items);

}  // namespace osier
