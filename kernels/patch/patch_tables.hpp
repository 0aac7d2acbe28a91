#pragma once

#include <cstdint>
#include <vector>

#include "core/parallel/schedule.hpp"
#include "kernels/cell/batches.hpp"

namespace osier {

/// Bounds the kernels' local arrays.
inline constexpr int max_patch_size = 512;

/// Patches of about one size, one in each lane. Their unknowns are the velocities, then the
/// pressures; in a smaller patch each part is padded.
struct PatchBatch {
  int velocities;
  int size;
  /// In packs, into `unknowns` and into the inverses.
  std::int64_t first_unknown;
  std::int64_t first_entry;
};

/// A cell that shares unknowns with a patch.
struct Contribution {
  /// Its place among the cell matrices of the chunk.
  int slot;
  /// Its batch and lane, as batch * lanes + lane.
  int position;
  /// The row of its first pressure in the patch, or -1.
  int pressure_row;
};

/// A run of patch batches that is built at once, from the matrices of the cells around it. Chunks
/// keep the cell matrices in memory to a small, fixed number.
struct PatchChunk {
  int begin;
  int end;
  Array<int> cell_batches;
};

/// Which unknowns make up each patch, and where its matrix comes from.
struct PatchTables {
  /// `patches` lists the owned cells of each patch, in an order that is compact in space.
  PatchTables(const Space& space, const Batches& cells, const std::vector<Material>& materials,
              const Lists& patches);

  struct OnDevice {
    Array<PatchBatch> batches;
    /// By batch, row and lane. Padding repeats an unknown of the batch, with zero weight.
    Array<int> unknowns;
    /// The same shape: one over the number of patches that hold the unknown.
    CycleVector weights;
    /// By batch and lane: the number of nodes, which come in rising order.
    Array<int> node_counts;
    Array<int> contribution_offsets;
    Array<Contribution> contributions;
  } device;

  std::vector<PatchChunk> chunks;
  /// By batch and lane: a cell of the patch, or -1.
  std::vector<int> first_cells;
  std::int64_t entries = 0;
  int largest = 0;
  Schedule schedule;
};

}  // namespace osier
