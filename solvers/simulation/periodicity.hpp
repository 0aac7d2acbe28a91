#pragma once

#include <vector>

#include "solvers/nonlinear/system.hpp"
#include "solvers/output/readings.hpp"
#include "solvers/simulation/checkpoint.hpp"

namespace osier {

/// Compares the state at the end of each period with that at the end of the one before. If it has
/// returned to itself under periodic loads, the period between them repeats.
///
/// Each part of the state is measured against its own greatest size in that period: every field,
/// the two vectors of an immersed solid, and every value that a lumped model stores. With lumped
/// models the velocity does not hold up the run beyond its third period: their pressures show the
/// flows, which settle long before a vessel has been flushed. What it still changes by is said at
/// the end.
class Periodicity {
 public:
  /// The settings must outlive it. It starts at `time`.
  Periodicity(const TimeSettings& settings, double time);

  // These three are collective, and `immersed` may be null.

  /// Goes on from a checkpoint, if that has the same period.
  void restore(const Level& level, const ImmersedSolid* immersed, const std::filesystem::path& path,
               const Notes& notes);
  void save(const Level& level, const ImmersedSolid* immersed, Checkpoint& checkpoint) const;
  /// After each substep.
  void add_step(const NonlinearSystem& system, const History& history);

  PeriodCount count() const;
  /// If the run has ended without the agreement that was asked for, or the velocity lags behind it.
  std::optional<std::string> notice() const;

 private:
  std::int64_t periods_at(double time) const;
  void compare(const NonlinearSystem& system, const State& state);

  const TimeSettings& settings_;
  std::int64_t periods_;
  /// At the end of the last period.
  std::optional<State> reference_;
  /// By part, since then.
  std::vector<double> peaks_;
  /// The greatest of the last comparison, and the part that had it.
  std::optional<double> difference_;
  size_t worst_part_ = 0;
  double velocity_difference_ = 0;
};

}  // namespace osier
