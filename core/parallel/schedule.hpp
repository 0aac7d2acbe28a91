#pragma once

#include <functional>
#include <vector>

#include "core/parallel/kokkos.hpp"

namespace osier {

/// Runs tasks that add into shared entries in parallel, without atomics and so repeatably.
/// Consecutive tasks form blocks, which keeps a thread in one part of the mesh, and the blocks are
/// coloured so that two of one colour share no entry.
class Schedule {
 public:
  /// Appends to a list the entries that a task writes.
  using Footprint = std::function<void(int task, std::vector<int>& entries)>;

  Schedule() = default;
  Schedule(int tasks, int entries, const Footprint& footprint);

  template <class Task>
  void run(const char* label, const Task& task) const {
    for (size_t colour = 0; colour + 1 < colour_offsets_.size(); ++colour) {
      for_each(label, colour_offsets_[colour], colour_offsets_[colour + 1],
               RunBlock<Task>{blocks_, task});
    }
  }

  struct Block {
    int begin;
    int end;
  };

  template <class Task>
  struct RunBlock {
    Array<Block> blocks;
    Task task;

    KOKKOS_FUNCTION void operator()(int block) const {
      for (int i = blocks(block).begin; i < blocks(block).end; ++i) task(i);
    }
  };

 private:
  Array<Block> blocks_;
  std::vector<int> colour_offsets_;
};

}  // namespace osier
