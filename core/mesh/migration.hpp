#pragma once

#include <functional>
#include <vector>

#include "core/mesh/local_mesh.hpp"
#include "core/parallel/communicator.hpp"

// Sharing a level out anew. The root sees the graph of all its cells, and every rank an owner for
// each, so this is for levels with no more than some thousands of cells to a rank.

namespace osier {

/// An owner among the first `parts` ranks for each cell, by id. `weight` takes a local cell.
std::vector<int> choose_owners(const Communicator& ranks, const LocalMesh& mesh, int parts,
                               const std::function<int(int cell)>& weight);

struct MovedMesh : LocalMesh {
  /// The rank that owned each of the owned cells before.
  std::vector<int> came_from;
};

/// This rank's share under the new owners.
MovedMesh migrate(const Communicator& ranks, const LocalMesh& mesh, const std::vector<int>& owners);

}  // namespace osier
