#include "kernels/pack.hpp"
#include "kernels/patch/patch_inverses.hpp"

namespace osier {
namespace {

struct ApplyPatches {
  using Number = Pack<CycleReal>;
  static constexpr int width = lanes<CycleReal>;

  PatchTables::OnDevice tables;
  CycleVector inverses;
  double factor;
  CycleVector x;
  CycleVector y;

  OSIER_KERNEL void operator()(int i) const {
    const PatchBatch batch = tables.batches(i);
    const int* const unknowns = &tables.unknowns(batch.first_unknown * width);
    const Number* entry = reinterpret_cast<const Number*>(inverses.data()) + batch.first_entry;
    Number local[max_patch_size];
    for (int row = 0; row < batch.size; ++row) {
      for (int lane = 0; lane < width; ++lane) local[row][lane] = x(unknowns[row * width + lane]);
    }
    for (int row = 0; row < batch.size; ++row) {
      Number sum = 0.0;
      for (int column = 0; column < batch.size; ++column) sum += *entry++ * local[column];
      sum = factor * sum;
      for (int lane = 0; lane < width; ++lane) y(unknowns[row * width + lane]) += sum[lane];
    }
  }
};

}  // namespace

void PatchInverses::add_product(double factor, const CycleVector& x, const CycleVector& y) const {
  tables_.schedule.run("osier::patch::apply",
                       ApplyPatches{tables_.device, inverses_, factor, x, y});
}

}  // namespace osier
