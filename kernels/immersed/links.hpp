#pragma once

#include "core/parallel/box_tree.hpp"
#include "core/parallel/device_lists.hpp"
#include "core/space.hpp"

namespace osier {

/// In reference coordinates: how far outside a cell a point may lie and still count as in the
/// fluid.
inline constexpr double overhang_allowed = 0.2;

/// A rank's own cells of a mesh that does not move, ready to be searched.
struct FixedCells {
  /// Collective.
  FixedCells(const Space& space, Array<float> cell_sizes);

  int dim;
  int count;
  Array<int> nodes;
  /// The places in `nodes` where each node stands.
  DeviceLists places_of_nodes;
  Vector coordinates;
  Array<float> sizes;
  BoxTree tree;
  BoxTree other_ranks;
};

/// A sparse matrix from the velocity on fixed cells to vectors in numbered slots. A link adds a
/// weighted sum over one cell's nodes to one slot.
struct Links {
  /// Leaves the entries to be set.
  Links(const FixedCells& fixed, int count);

  /// Call it once they are.
  void index(const FixedCells& fixed, int slot_count);

  /// in_slots = L u
  void collect(const FixedCells& fixed, const Vector& u, const Vector& in_slots) const;
  /// y += L^T in_slots
  void spread(const FixedCells& fixed, const Vector& in_slots, const Vector& y) const;

  /// Both are -1 for a link that is not used.
  Array<int> cells;
  Array<int> slots;
  /// By link and node.
  Vector weights;
  DeviceLists by_cell;
  DeviceLists by_slot;
};

}  // namespace osier
