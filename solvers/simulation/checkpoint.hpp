#pragma once

#include <filesystem>

#include "core/io/archive.hpp"
#include "solvers/immersed/solid.hpp"
#include "solvers/nonlinear/history.hpp"
#include "solvers/nonlinear/newton.hpp"

// The format is described in docs/checkpoints.md. Both functions are collective, and
// `immersed` may be null.

namespace osier {

struct Checkpoint {
  History history;
  IterationCounts counts;
  /// The caller's own.
  Notes notes;
  /// Likewise. They are only written.
  std::vector<TableSource> tables{};
};

void write_checkpoint(const Level& level, const ImmersedSolid* immersed,
                      const std::filesystem::path& path, const Checkpoint& checkpoint);
/// Throws DamagedFile, or another input Error if the file is not for this problem.
Checkpoint read_checkpoint(const Level& level, const ImmersedSolid* immersed,
                           const std::filesystem::path& path);

}  // namespace osier
