#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/io/notes.hpp"
#include "solvers/fsi/level.hpp"

namespace osier {

/// The changes that a solve may make to its own problem when it fails, where the user has left the
/// choice open. Each returns the notice of it.
class Remedies {
 public:
  explicit Remedies(Problem& problem);

  /// Whether stabilisation is left, and the Péclet number between nodes exceeds a bound.
  /// Collective.
  bool can_stabilize(const Level& level, const Vector& state, double least_peclet) const;
  std::string stabilize();

  bool can_change_mesh_motion() const { return !untried_.empty(); }

  std::string change_mesh_motion();
  /// For an error message: what has been tried in vain.
  std::string tried() const;

  void save(Notes& notes) const;
  /// Makes the saved changes again.
  void restore(const Notes& notes);

  /// Whether the changes since the last call need the levels built anew.
  bool outdates_levels() { return std::exchange(outdates_levels_, false); }

 private:
  Problem& problem_;
  bool has_stabilized_ = false;
  bool has_changed_motion_ = false;
  bool outdates_levels_ = false;
  /// The next one last.
  std::vector<MeshMotionSettings> untried_;
};

}  // namespace osier
