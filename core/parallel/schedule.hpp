#pragma once

#include <functional>
#include <vector>

#include "core/parallel/kokkos.hpp"

namespace osier {

/// Runs tasks that add into shared entries in parallel, without atomics and so repeatably.
///
/// Each thread sweeps an equal run of the tasks, which is one part of the mesh. A task that shares
/// entries with an earlier thread's lies on a seam, and must not add during the sweep. Seams are
/// added afterwards, in phases in which again no two threads share an entry.
class Schedule {
 public:
  /// The entries that a task adds to. Their number also stands for its cost.
  struct Footprint {
    const int* first;
    std::int64_t size;
  };
  using Footprints = std::function<Footprint(int task)>;

  Schedule() = default;
  /// Tasks with close numbers should be close in space.
  Schedule(int tasks, int entries, const Footprints& footprints);

  int seams() const { return length(seam_tasks_); }
  /// Where each thread's run begins, and last the number of tasks.
  const Array<int>& first_tasks() const { return first_tasks_; }
  /// For each task its number among the seams, or -1.
  const Array<int>& seam_of() const { return seam_of_; }

  /// Calls `task.compute(i, seam)` in the sweep, which adds its result if `seam` is -1 and keeps it
  /// otherwise, and then `task.add_kept(i, seam)` for each seam.
  template <class Task>
  void run_split(const char* label, const Task& task) const {
    if (seam_of_.size() == 0) return;
    for_each(label, length(first_tasks_) - 1, Sweep<Task>{first_tasks_, seam_of_, task});
    for (size_t phase = 0; phase + 1 < first_shares_.size(); ++phase) {
      for_each(label, first_shares_[phase], first_shares_[phase + 1],
               AddSeams<Task>{first_seams_, seam_tasks_, task});
    }
  }

  /// For tasks so small that their seams are thin. These are put off whole.
  template <class Task>
  void run(const char* label, const Task& task) const {
    run_split(label, Whole<Task>{task});
  }

  template <class Task>
  struct Sweep {
    Array<int> first_tasks;
    Array<int> seam_of;
    Task task;

    KOKKOS_FUNCTION void operator()(int thread) const {
      for (int i = first_tasks(thread); i < first_tasks(thread + 1); ++i)
        task.compute(i, seam_of(i));
    }
  };

  template <class Task>
  struct AddSeams {
    Array<int> first_seams;
    Array<int> tasks;
    Task task;

    KOKKOS_FUNCTION void operator()(int share) const {
      for (int i = first_seams(share); i < first_seams(share + 1); ++i) task.add_kept(tasks(i), i);
    }
  };

  template <class Task>
  struct Whole {
    Task task;

    KOKKOS_FUNCTION void compute(int i, int seam) const {
      if (seam < 0) task(i);
    }
    KOKKOS_FUNCTION void add_kept(int i, int /*seam*/) const { task(i); }
  };

  /// Who does what. A share is what one thread does in one phase.
  struct Plan {
    Plan(int tasks, int entries, const Footprints& footprints, int threads);

    std::vector<int> first_tasks{0};
    /// By phase, then by share.
    std::vector<int> seam_tasks;
    std::vector<int> first_seams{0};
    std::vector<int> first_shares{0};
  };

 private:
  Array<int> first_tasks_;
  Array<int> seam_of_;
  Array<int> seam_tasks_;
  Array<int> first_seams_;
  std::vector<int> first_shares_;
};

}  // namespace osier
