#include "kernels/pack.hpp"
#include "kernels/patch/patch_factors.hpp"

namespace osier {
namespace {

template <class Shape>
struct ApplyPatches {
  using Number = Pack<CycleReal>;
  static constexpr int width = lanes<CycleReal>;
  using Row = Vec<Number, Shape::vectors>;

  PatchTables::OnDevice tables;
  CycleVector words;
  CycleVector spilled;
  double factor;
  CycleVector x;
  CycleVector y;

  OSIER_KERNEL void operator()(int i) const {
    const PatchBatch batch = tables.batches(i);
    const int* const unknowns = &tables.unknowns(batch.first_unknown * width);
    const Number* const weights =
        reinterpret_cast<const Number*>(tables.weights.data()) + batch.first_unknown;
    const Number* word = reinterpret_cast<const Number*>(words.data()) + batch.first_word;
    Row stack[PatchBatch::rows_on_stack];
    Row* const local = batch.size() <= PatchBatch::rows_on_stack
                           ? stack
                           : reinterpret_cast<Row*>(spilled.data()) + batch.first_spilled;
    for (int row = 0; row < batch.size(); ++row) {
      for (int lane = 0; lane < width; ++lane) {
        const CycleReal* const source = &x(unknowns[row * width + lane]);
        for (int k = 0; k < Shape::vectors; ++k) local[row][k][lane] = source[k];
      }
    }
    for (int cell = 0; cell < batch.cells; ++cell) {
      Row* const window = local + batch.window_begin(cell);
      for (int row = batch.first_new(cell); row < batch.window_size(cell); ++row) {
        Row sum = window[row];
        for (int column = 0; column < row; ++column) sum = sum - *word++ * window[column];
        window[row] = sum;
      }
    }
    for (int cell = batch.cells - 1; cell >= 0; --cell) {
      Row* const window = local + batch.window_begin(cell);
      for (int column = batch.window_size(cell) - 1; column >= batch.first_new(cell); --column) {
        const Row solved = window[column] = *word++ * window[column];
        for (int row = 0; row < column; ++row) window[row] = window[row] - *word++ * solved;
      }
    }
    for (int row = 0; row < batch.size(); ++row) {
      const Row change = factor * weights[row] * local[row];
      for (int lane = 0; lane < width; ++lane) {
        CycleReal* const target = &y(unknowns[row * width + lane]);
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
