#include <algorithm>
#include <utility>

#include "kernels/cell/cell_vector.hpp"
#include "kernels/patch/dense_inverse.hpp"
#include "kernels/patch/patch_inverses.hpp"

namespace osier {
namespace {

using Number = Pack<CycleReal>;
using Dense = PackedMatrix<CycleReal>;
using Policy = Kokkos::TeamPolicy<Kokkos::Schedule<Kokkos::Dynamic>>;
constexpr int width = lanes<CycleReal>;

/// A matrix, its row and column scales, and room to align them.
constexpr size_t scratch_bytes(size_t n) { return (n * n + 2 * n + 1) * sizeof(Number); }

template <int dim>
struct BuildPatches {
  PatchTables::OnDevice tables;
  BatchedCells cells;
  int first_batch;
  CycleVector cell_matrices;
  CycleVector inverses;
  /// Receives a patch whose matrix is singular.
  Array<int> singular;

  KOKKOS_FUNCTION void operator()(const Policy::member_type& team) const {
    const int index = first_batch + team.league_rank();
    const PatchBatch batch = tables.batches(index);
    const int n = batch.size;
    auto* const scratch = static_cast<Number*>(team.team_scratch(1).get_shmem_aligned(
        scratch_bytes(n) - sizeof(Number), sizeof(Number)));
    const Dense A{scratch, n};
    Number* const row_scale = scratch + n * n;
    Number* const column_scale = row_scale + n;
    const Number* const weight =
        reinterpret_cast<const Number*>(tables.weights.data()) + batch.first_unknown;

    for (int i = 0; i < n * n; ++i) A.entries[i] = 0.0;
    for (int lane = 0; lane < width; ++lane) assemble(batch, index * width + lane, A);
    for (int i = 0; i < n; ++i) A(i, i) += 1.0 - ratio_or_zero(weight[i], weight[i]);  // padding
    equilibrate(batch, A, row_scale, column_scale);

    const Dense inverse{reinterpret_cast<Number*>(inverses.data()) + batch.first_entry, n};
    invert(A, inverse);
    for (int row = 0; row < n; ++row) {
      const Number factor = weight[row] * column_scale[row];
      for (int column = 0; column < n; ++column) {
        inverse(row, column) = factor * inverse(row, column) * row_scale[column];
      }
      // KokkosBatched reports nothing, so look at the pivots, which would be near one.
      const Number pivot = abs(A(row, row));
      for (int lane = 0; lane < width; ++lane) {
        if (!(pivot[lane] > 1e-9 && pivot[lane] < 1e9)) {
          Kokkos::atomic_fetch_max(&singular(0), index * width + lane);
        }
      }
    }
  }

  /// The row of a node's first velocity in a patch, or -1.
  KOKKOS_FUNCTION int find_row(const PatchBatch& batch, int patch, int node) const {
    const int* const unknowns = &tables.unknowns(batch.first_unknown * width + patch % width);
    int low = 0;
    for (int count = tables.node_counts(patch); count > 1; count -= count / 2) {
      if (unknowns[(low + count / 2) * dim * width] <= node * dim) low += count / 2;
    }
    return unknowns[low * dim * width] == node * dim ? low * dim : -1;
  }

  KOKKOS_FUNCTION void assemble(const PatchBatch& batch, int patch, const Dense& A) const {
    constexpr Layout local = cell_layout(dim);
    constexpr int n = local.flow_size();
    const int lane = patch % width;
    for (int c = tables.contribution_offsets(patch); c < tables.contribution_offsets(patch + 1); ++c) {
      const Contribution cell = tables.contributions(c);
      const BatchAccess<CycleReal, dim> access(cells, cell.position / width);
      int in_cell[n];
      int in_patch[n];
      int shared = 0;
      const auto share = [&](int cell_row, int patch_row, int count) {
        for (int k = 0; k < count && patch_row >= 0; ++k, ++shared) {
          in_cell[shared] = cell_row + k;
          in_patch[shared] = patch_row + k;
        }
      };
      for (int k = 0; k < local.nodes; ++k) {
        share(local.velocity(k), find_row(batch, patch, access.node(k, cell.position % width)), dim);
      }
      share(local.pressure(0), cell.pressure_row, dim + 1);

      const CycleReal* const matrix = &cell_matrices(static_cast<size_t>(cell.slot) * n * n);
      for (int i = 0; i < shared; ++i) {
        for (int j = 0; j < shared; ++j) {
          A(in_patch[i], in_patch[j])[lane] += matrix[in_cell[j] * n + in_cell[i]];
        }
      }
    }
  }

  /// Scales the velocity block to a unit diagonal, and the pressure rows and columns to unit size.
  KOKKOS_FUNCTION static void equilibrate(const PatchBatch& batch, const Dense& A, Number* row_scale,
                                          Number* column_scale) {
    for (int i = 0; i < batch.velocities; ++i) {
      row_scale[i] = column_scale[i] = 1.0 / sqrt(abs(A(i, i)));
    }
    for (int i = batch.velocities; i < A.n; ++i) {
      Number row_size = A(i, i);
      Number column_size = A(i, i);
      for (int j = 0; j < batch.velocities; ++j) {
        row_size = max(row_size, abs(A(i, j)) * column_scale[j]);
        column_size = max(column_size, abs(A(j, i)) * row_scale[j]);
      }
      row_scale[i] = 1.0 / row_size;
      column_scale[i] = 1.0 / column_size;
    }
    for (int i = 0; i < A.n; ++i) {
      for (int j = 0; j < A.n; ++j) A(i, j) = row_scale[i] * A(i, j) * column_scale[j];
    }
  }
};

}  // namespace

PatchInverses::PatchInverses(const Batches& cells, PatchTables tables)
    : cells_(cells),
      tables_(std::move(tables)),
      inverses_(uninitialized<CycleReal>("osier::patch::inverses", tables_.entries * width)) {}

int PatchInverses::build(const CellMatrices& cell_matrices) {
  const int dim = cells_.cells.layout.dim;
  const size_t n = cell_layout(dim).flow_size();
  size_t most_batches = 0;
  for (const PatchChunk& chunk : tables_.chunks) {
    most_batches = std::max(most_batches, chunk.cell_batches.size());
  }
  const auto matrices =
      uninitialized<CycleReal>("osier::patch::cell_matrices", most_batches * width * n * n);
  const auto singular = to_device("osier::patch::singular", std::vector<int>{-1});

  for (const PatchChunk& chunk : tables_.chunks) {
    cell_matrices(chunk.cell_batches, matrices);
    Policy policy(chunk.end - chunk.begin, 1);
    policy.set_scratch_size(1, Kokkos::PerTeam(static_cast<int>(scratch_bytes(tables_.largest))));
    with_dimension(dim, [&](auto dimension) {
      Kokkos::parallel_for(
          "osier::patch::build", policy,
          BuildPatches<decltype(dimension)::value>{tables_.device, cells_.cells, chunk.begin,
                                                   matrices, inverses_, singular});
    });
  }
  const int patch = to_host(singular)[0];
  return patch < 0 ? -1 : tables_.first_cells[patch];
}

}  // namespace osier
