#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_Vector.hpp>
#include <algorithm>
#include <utility>

#include "kernels/pack.hpp"
#include "kernels/patch/patch_factors.hpp"

namespace osier {
namespace {

using Number = Pack<CycleReal>;
using Policy = Kokkos::TeamPolicy<Kokkos::Schedule<Kokkos::Dynamic>>;

/// An n by n matrix in each lane, row by row.
struct Window {
  Number* entries;
  int n;

  OSIER_INLINE Number& operator()(int row, int column) const { return entries[row * n + column]; }

  /// LU in place, without pivoting.
  KOKKOS_FUNCTION void factor() const {
    namespace kb = KokkosBatched;
    using Entry = std::conditional_t<patch_lanes == 1, CycleReal,
                                     kb::Vector<kb::SIMD<CycleReal>, patch_lanes>>;
    const Kokkos::View<Entry**, Kokkos::LayoutRight, Kokkos::MemoryTraits<Kokkos::Unmanaged>> view(
        reinterpret_cast<Entry*>(entries), n, n);
    kb::SerialLU<kb::Algo::LU::Unblocked>::invoke(view);
  }
};

template <class Shape>
struct BuildPatches {
  static constexpr int face = Shape::face;
  static constexpr int max_tail = face + Shape::pressures;
  static constexpr int max_window = Shape::cell_rows + Shape::pressures;
  static constexpr size_t scratch_bytes =
      sizeof(Number) * (max_window * max_window + max_tail * max_tail);

  PatchTables::OnDevice tables;
  int first_batch;
  CycleVector cell_matrices;
  Array<ShortPack> words;
  /// Receives a patch whose matrix is singular.
  Array<int> singular;

  KOKKOS_FUNCTION void operator()(const Policy::member_type& team) const {
    const int index = first_batch + team.league_rank();
    const PatchBatch batch = tables.batches(index);
    auto* const scratch = static_cast<Number*>(
        team.team_scratch(1).get_shmem_aligned(size_t{scratch_bytes}, sizeof(Number)));
    Window carried{scratch + max_window * max_window, 0};
    // U is read from its end, so it is written backward.
    ShortPack* lower = &words(batch.first_word);
    ShortPack* upper = lower + 2 * batch.triangle_words() + batch.size();

    for (int step = 0; step < batch.cells; ++step) {
      const Window A{scratch, batch.window_size(step)};
      for (int i = 0; i < A.n * A.n; ++i) A.entries[i] = 0.0;
      for (int lane = 0; lane < patch_lanes; ++lane) assemble(batch, step, lane, A);
      for (int i = 0; i < carried.n; ++i) {
        for (int j = 0; j < carried.n; ++j) A(i, j) = carried(i, j);
      }
      A.factor();
      for (int i = batch.first_new(step); i < A.n; ++i) {
        for (int j = 0; j < i; ++j) *lower++ = A(i, j);
        for (int j = i - 1; j >= 0; --j) *--upper = A(j, i);
        *--upper = 1.0 / A(i, i);
        check_pivot(upper->widened() * A(i, i), index);
      }
      if (step + 1 == batch.cells) break;
      carried.n = batch.tail(step + 1);
      multiply_tail(A, carried);
    }
  }

  /// Adds up one lane's window from the matrices of the cells that touch its own.
  KOKKOS_FUNCTION void assemble(const PatchBatch& batch, int step, int lane,
                                const Window& A) const {
    constexpr int n = Shape::cell_rows;
    constexpr int components = Shape::components;
    const std::int64_t window = (batch.first_window + step) * patch_lanes + lane;
    const Link* const first = tables.links.data() + tables.link_offsets(window);
    const Link* const last = tables.links.data() + tables.link_offsets(window + 1);
    if (first == last) {
      for (int i = 0; i < A.n; ++i) A(i, i)[lane] = 1;
    }
    for (const Link* link = first; link != last;) {
      int in_cell[n];
      int in_window[n];
      int shared = 0;
      const auto share = [&](int cell_row, int window_row, int count) {
        for (int k = 0; k < count; ++k, ++shared) {
          in_cell[shared] = cell_row + k;
          in_window[shared] = window_row + k;
        }
      };
      if (link == first) share(3 * face, A.n - batch.pressures, batch.pressures);
      const size_t slot = link->slot;
      for (; link != last && link->slot == slot; ++link) {
        const int row = link->window_node * components;
        share(link->cell_node * components, row < face ? row : row - face + batch.tail(step),
              components);
      }
      const CycleReal* const matrix = &cell_matrices(slot * n * n);
      for (int i = 0; i < shared; ++i) {
        for (int j = 0; j < shared; ++j) {
          A(in_window[i], in_window[j])[lane] += matrix[in_cell[j] * n + in_cell[i]];
        }
      }
    }
  }

  /// The product of the last rows and columns of L and U, which is what elimination made of that
  /// corner before factoring it. It opens the next window.
  KOKKOS_FUNCTION static void multiply_tail(const Window& A, const Window& tail) {
    const int offset = A.n - tail.n;
    for (int i = 0; i < tail.n; ++i) {
      for (int j = 0; j < tail.n; ++j) {
        Number sum = i <= j ? A(offset + i, offset + j) : Number(0);
        for (int k = offset; k < offset + i && k <= offset + j; ++k) {
          sum += A(offset + i, k) * A(k, offset + j);
        }
        tail(i, j) = sum;
      }
    }
  }

  /// KokkosBatched reports nothing, but a pivot times its inverse is one only if both are finite.
  KOKKOS_FUNCTION void check_pivot(const Number& one, int batch) const {
    for (int lane = 0; lane < patch_lanes; ++lane) {
      if (!(one[lane] > 0.5F && one[lane] < 2)) {
        Kokkos::atomic_fetch_max(&singular(0), batch * patch_lanes + lane);
      }
    }
  }
};

}  // namespace

PatchFactors::PatchFactors(PatchTables tables)
    : tables_(std::move(tables)),
      words_(uninitialized<ShortPack>("osier::patch::factors", tables_.words)) {
  with_patch_shape(tables_, [&](auto shape) {
    spilled_ = uninitialized<CycleReal>("osier::patch::spilled",
                                        tables_.spilled_rows * shape.vectors * patch_lanes);
  });
}

int PatchFactors::build(const CellMatrices& cell_matrices) {
  size_t n = 0;
  with_patch_shape(tables_, [&](auto shape) { n = shape.cell_rows; });
  size_t most_batches = 0;
  for (const PatchChunk& chunk : tables_.chunks) {
    most_batches = std::max(most_batches, chunk.cell_batches.size());
  }
  const auto matrices =
      uninitialized<CycleReal>("osier::patch::cell_matrices", most_batches * patch_lanes * n * n);
  const auto singular = to_device("osier::patch::singular", std::vector<int>{-1});

  for (const PatchChunk& chunk : tables_.chunks) {
    cell_matrices(chunk.cell_batches, matrices);
    with_patch_shape(tables_, [&](auto shape) {
      using Build = BuildPatches<decltype(shape)>;
      Policy policy(chunk.end - chunk.begin, 1);
      policy.set_scratch_size(1, Kokkos::PerTeam(Build::scratch_bytes + sizeof(Number)));
      Kokkos::parallel_for("osier::patch::build", policy,
                           Build{tables_.device, chunk.begin, matrices, words_, singular});
    });
  }
  const int patch = to_host(singular)[0];
  return patch < 0 ? -1 : tables_.first_cells[patch];
}

}  // namespace osier
