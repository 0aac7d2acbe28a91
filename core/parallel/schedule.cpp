#include "core/parallel/schedule.hpp"

#include <algorithm>
#include <utility>

namespace osier {
namespace {

/// Deals tasks to threads, again and again.
class Dealer {
 public:
  Dealer(int entries, const Schedule::Footprints& footprints, int threads)
      : footprints_(footprints), threads_(threads), claims_(threads > 1 ? entries : 0, -1) {}

  /// Cuts the tasks into runs of equal cost. Calls `take` with each task, whether it is the first
  /// of a run, and whether it keeps clear of the tasks of earlier runs that did.
  template <class Deal>
  void deal(const std::vector<int>& tasks, const Deal& take) {
    double total = 0;
    for (const int task : tasks) total += static_cast<double>(footprints_(task).size);
    const int first_run = run_ + 1;
    double before = 0;
    int thread = -1;
    for (const int task : tasks) {
      const auto [entries, cost] = footprints_(task);
      const int next =
          static_cast<int>((before + static_cast<double>(cost) / 2) / total * threads_);
      before += static_cast<double>(cost);
      const bool starts = std::exchange(thread, next) != next;
      if (starts) ++run_;
      take(task, starts, claims_.empty() || claim(entries, entries + cost, first_run));
    }
  }

 private:
  bool claim(const int* first, const int* last, int first_run) {
    const auto is_taken = [&](int i) { return claims_[i] >= first_run && claims_[i] != run_; };
    if (std::any_of(first, last, is_taken)) return false;
    std::for_each(first, last, [&](int i) { claims_[i] = run_; });
    return true;
  }

  const Schedule::Footprints& footprints_;
  int threads_;
  /// The last run that took each entry.
  std::vector<int> claims_;
  int run_ = -1;
};

std::array<std::vector<int>, 3> split_into_parts(int tasks, const Schedule::Footprints& footprints,
                                                 const std::function<bool(int)>& is_ghost) {
  std::vector<int> inside;
  std::vector<int> border;
  for (int task = 0; task < tasks; ++task) {
    const auto [entries, size] = footprints(task);
    (!is_ghost || std::any_of(entries, entries + size, is_ghost) ? border : inside).push_back(task);
  }
  const auto middle = inside.begin() + static_cast<std::ptrdiff_t>(inside.size() / 2);
  return {{{inside.begin(), middle}, border, {middle, inside.end()}}};
}

}  // namespace

Schedule::Plan::Plan(const std::vector<int>& tasks, int entries, const Footprints& footprints,
                     int threads) {
  Dealer dealer(entries, footprints, threads);
  std::vector<int> waiting;
  dealer.deal(tasks, [&](int task, bool starts, bool is_clear) {
    if (starts) first_tasks.push_back(first_tasks.back());
    ++first_tasks.back();
    if (!is_clear) waiting.push_back(task);
  });
  while (!waiting.empty()) {
    bool is_new_share = false;
    dealer.deal(std::exchange(waiting, {}), [&](int task, bool starts, bool is_clear) {
      is_new_share = is_new_share || starts;
      if (!is_clear) return waiting.push_back(task);
      if (std::exchange(is_new_share, false)) first_seams.push_back(first_seams.back());
      ++first_seams.back();
      seam_tasks.push_back(task);
    });
    first_shares.push_back(static_cast<int>(first_seams.size()) - 1);
  }
}

Schedule::Schedule(int tasks, int entries, const Footprints& footprints,
                   const std::function<bool(int)>& is_ghost)
    : threads_(tasks, -1) {
  std::vector<int> seam_of(tasks, -1);
  Portion* next = portions_.data();
  for (const std::vector<int>& list : split_into_parts(tasks, footprints, is_ghost)) {
    Portion& portion = *next++;
    portion.tasks = to_device("osier::schedule::tasks", list);
    if (uses_teams() || list.empty()) continue;
    Plan plan(list, entries, footprints, concurrency());
    for (int thread = 0; thread + 1 < static_cast<int>(plan.first_tasks.size()); ++thread) {
      for (int i = plan.first_tasks[thread]; i < plan.first_tasks[thread + 1]; ++i) {
        threads_[list[i]] = thread;
      }
    }
    for (size_t i = 0; i < plan.seam_tasks.size(); ++i) {
      seam_of[plan.seam_tasks[i]] = static_cast<int>(i);
      threads_[plan.seam_tasks[i]] = -1;
    }
    portion.first_tasks = to_device("osier::schedule::first_tasks", plan.first_tasks);
    portion.seam_tasks = to_device("osier::schedule::seam_tasks", plan.seam_tasks);
    portion.first_seams = to_device("osier::schedule::first_seams", plan.first_seams);
    portion.first_shares = std::move(plan.first_shares);
  }
  seam_of_ = to_device("osier::schedule::seam_of", seam_of);
}

int Schedule::seams() const {
  int most = 0;
  for (const Portion& portion : portions_) most = std::max(most, length(portion.seam_tasks));
  return most;
}

}  // namespace osier
