#include "core/parallel/schedule.hpp"

#include <algorithm>
#include <cstdint>

namespace osier {

Schedule::Schedule(int tasks, int entries, const Footprint& footprint) : colour_offsets_{0} {
  // Enough blocks to share out each colour evenly; a lone thread takes the tasks in order.
  constexpr std::int64_t blocks_per_thread = 48;
  const std::int64_t count =
      std::min<std::int64_t>(tasks, concurrency() == 1 ? 1 : blocks_per_thread * concurrency());
  std::vector<Block> waiting;
  for (std::int64_t i = 0; i < count; ++i) {
    waiting.push_back({static_cast<int>(i * tasks / count),  //
                       static_cast<int>((i + 1) * tasks / count)});
  }

  // Greedy colouring, 64 colours at a time.
  std::vector<Block> sorted;
  std::vector<int> written;
  while (waiting.size() > 1) {
    std::vector<std::uint64_t> colours_at(entries);
    std::vector<std::vector<Block>> by_colour(65);
    for (const Block& block : waiting) {
      written.clear();
      for (int task = block.begin; task < block.end; ++task) footprint(task, written);
      std::uint64_t taken = 0;
      for (const int entry : written) taken |= colours_at[entry];
      const std::uint64_t first_free = ~taken & (taken + 1);
      for (const int entry : written) colours_at[entry] |= first_free;
      by_colour[first_free == 0 ? 64 : __builtin_ctzll(first_free)].push_back(block);
    }
    waiting = std::move(by_colour.back());
    for (int colour = 0; colour < 64 && !by_colour[colour].empty(); ++colour) {
      sorted.insert(sorted.end(), by_colour[colour].begin(), by_colour[colour].end());
      colour_offsets_.push_back(static_cast<int>(sorted.size()));
    }
  }
  if (!waiting.empty()) {
    sorted.push_back(waiting.front());
    colour_offsets_.push_back(static_cast<int>(sorted.size()));
  }
  blocks_ = to_device("osier::schedule::blocks", sorted);
}

}  // namespace osier
