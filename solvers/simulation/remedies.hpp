#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/notes.hpp"
#include "solvers/fsi/level.hpp"

namespace osier {

/// The changes that a solve may make to its own problem when it fails, where the user has left the
/// choice open. Each returns the notice of it.
class Remedies {
 public:
  explicit Remedies(Problem& problem);

  /// Whether stabilisation is left, and the mesh is coarse enough for it to act on the flow of a
  /// state times a factor. Collective.
  bool can_stabilize(const Level& level, const Vector& state, double factor = 1) const;
  std::string stabilize();

  bool can_change_mesh_motion() const { return !untried_.empty(); }
  /// The levels must then be built anew.
  std::string change_mesh_motion();
  /// For an error message: what has been tried in vain.
  std::string tried() const;

  void save(Notes& notes) const;
  /// Makes the saved changes again. Returns whether the mesh motion is among them.
  bool restore(const Notes& notes);

 private:
  Problem& problem_;
  bool has_stabilized_ = false;
  bool has_changed_motion_ = false;
  /// The next one last.
  std::vector<MeshMotionSettings> untried_;
};

}  // namespace osier
