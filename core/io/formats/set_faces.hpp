#pragma once

#include <vector>

#include "core/io/formats/mesh_draft.hpp"

namespace osier {

/// Finds the faces that a set of nodes or of cells stands for. The draft has all its cells and
/// their groups.
class SetFaces {
 public:
  explicit SetFaces(MeshDraft& draft);

  /// Adds the outer faces whose nodes all lie in the set or, if there are none, such faces between
  /// regions. Returns whether there were any.
  bool add_of_nodes(std::vector<int> nodes, int group);

  /// Adds the cell's outer faces, and returns whether it has any.
  bool add_of_cell(size_t cell, int group);

 private:
  struct Side {
    size_t cell;
    int face;
    bool is_outer;
  };

  void add(const Side& side, int group);

  MeshDraft& draft_;
  /// The outer ones and those between regions, by cell.
  std::vector<Side> sides_;
  /// Each one's first node and its place above, sorted.
  std::vector<std::pair<int, size_t>> by_node_;
};

}  // namespace osier
