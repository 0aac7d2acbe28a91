#include "kernels/pack.hpp"
#include "kernels/patch/patch_factors.hpp"

namespace osier {
namespace {

/// The processor's own prefetcher stops at each page.
OSIER_INLINE void prefetch_beyond([[maybe_unused]] const ShortPack* word) {
#if !defined(__CUDACC__) && !defined(__HIPCC__)
  __builtin_prefetch(reinterpret_cast<const char*>(word) + 4096, 0, 2);
#endif
}

template <class Shape>
struct ApplyPatches {
  using Number = Pack<CycleReal>;
  using Row = Vec<Number, Shape::vectors>;

  PatchTables::OnDevice tables;
  Array<ShortPack> words;
  CycleVector spilled;
  double factor;
  CycleVector x;
  CycleVector y;

  OSIER_KERNEL void operator()(int i) const {
    const PatchBatch batch = tables.batches(i);
    const int* const unknowns = &tables.unknowns(batch.first_unknown * patch_lanes);
    const Number* const weights =
        reinterpret_cast<const Number*>(tables.weights.data()) + batch.first_unknown;
    const ShortPack* word = &words(batch.first_word);
    Row stack[PatchBatch::rows_on_stack];
    Row* const local = batch.size() <= PatchBatch::rows_on_stack
                           ? stack
                           : reinterpret_cast<Row*>(spilled.data()) + batch.first_spilled;
    for (int row = 0; row < batch.size(); ++row) {
      for (int lane = 0; lane < patch_lanes; ++lane) {
        const CycleReal* const source = &x(unknowns[row * patch_lanes + lane]);
        for (int k = 0; k < Shape::vectors; ++k) local[row][k][lane] = source[k];
      }
    }
    for (int cell = 0; cell < batch.cells; ++cell) {
      Row* const window = local + batch.window_begin(cell);
      for (int row = batch.first_new(cell); row < batch.window_size(cell); ++row) {
        // Two sums, since each must wait for its last term.
        Row even = row % 2 == 0 ? window[row] : window[row] - word[0].widened() * window[0];
        Row odd{};
        for (int column = row % 2; column < row; column += 2) {
          prefetch_beyond(word + column);
          odd += word[column].widened() * window[column];
          even = even - word[column + 1].widened() * window[column + 1];
        }
        window[row] = even - odd;
        word += row;
      }
    }
    for (int cell = batch.cells - 1; cell >= 0; --cell) {
      Row* const window = local + batch.window_begin(cell);
      for (int column = batch.window_size(cell) - 1; column >= batch.first_new(cell); --column) {
        const Row solved = window[column] = (word++)->widened() * window[column];
        if (column % 2 == 1) window[0] = window[0] - word[0].widened() * solved;
        for (int row = column % 2; row < column; row += 2) {
          prefetch_beyond(word + row);
          window[row] = window[row] - word[row].widened() * solved;
          window[row + 1] = window[row + 1] - word[row + 1].widened() * solved;
        }
        word += column;
      }
    }
    for (int row = 0; row < batch.size(); ++row) {
      const Row change = factor * weights[row] * local[row];
      for (int lane = 0; lane < patch_lanes; ++lane) {
        CycleReal* const target = &y(unknowns[row * patch_lanes + lane]);
        for (int k = 0; k < Shape::vectors; ++k) target[k] += change[k][lane];
      }
    }
  }
};

}  // namespace

void PatchFactors::add_product(double factor, const CycleVector& x, const CycleVector& y) const {
  with_patch_shape(tables_, [&](auto shape) {
    tables_.schedule.run(
        "osier::patch::apply",
        ApplyPatches<decltype(shape)>{tables_.device, words_, spilled_, factor, x, y});
  });
}

}  // namespace osier
