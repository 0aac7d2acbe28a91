#include "solvers/multigrid/mesh_level.hpp"

#include "solvers/linear/arnoldi.hpp"

namespace osier {
namespace {

constexpr int degree = 2;
/// The smoother damps the eigenvalues from the largest down to this part of it.
constexpr double smoothed_range = 0.2;
/// Arnoldi approaches the largest eigenvalue from below.
constexpr double eigenvalue_margin = 1.1;

}  // namespace

MeshLevel::MeshLevel(const Level& level, const Lists& lines, MeshLevel* coarser)
    : CycleLevel(level, Fields::nodal, level.boundary.mesh_motion_rows, coarser),
      kernels_(level.cycle_batches, level.mesh_motion),
      step_("osier::mesh_motion::step", b.size()) {
  if (coarser == nullptr) {
    factor([&](const Array<int>& which, const CycleVector& out) {
      kernels_.matrices(rows_, which, out);
    });
    return;
  }
  Lists in_fluid;
  for (int i = 0; i < lines.size(); ++i) {
    if (level.material(*lines[i].begin()).is_fluid()) in_fluid.append(lines[i]);
  }
  patches_.emplace(PatchTables(level.space, level.cycle_batches, level.domain.materials, in_fluid,
                               PatchMatrix::scalar));
  build_patches([&](const Array<int>& which, const CycleVector& out) {
    kernels_.scalar_matrices(rows_, which, out);
  });
  const auto apply = [&](const CycleVector& v, const CycleVector& y) {
    product(v, defect_);
    set_zero(y);
    add_patch_solves(1, defect_, y);
    rows_.project(y);
  };
  const double radius = spectral_radius(level.ranks(), apply, rough_vector(), 12);
  largest_eigenvalue_ = eigenvalue_margin * std::max(radius, 1.0);
}

void MeshLevel::add_product(const CycleVector& v, const CycleVector& y) const {
  kernels_.add_product(v, y);
}

void MeshLevel::smooth(Start start) {
  const double centre = largest_eigenvalue_ * (1 + smoothed_range) / 2;
  const double radius = largest_eigenvalue_ * (1 - smoothed_range) / 2;
  double ratio = radius / centre;
  for (int k = 0; k < degree; ++k) {
    compute_defect(k == 0 ? start : Start::from_x);
    const double previous = ratio;
    if (k > 0) ratio = 1 / (2 * centre / radius - previous);
    if (k == 0) {
      set_zero(step_);
    } else {
      assign(step_, ratio * previous, step_);
    }
    add_patch_solves(k == 0 ? -1 / centre : -2 * ratio / radius, defect_, step_);
    rows_.project(step_);
    add(x, 1, step_);
  }
}

}  // namespace osier
