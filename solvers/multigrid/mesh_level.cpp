#include "solvers/multigrid/mesh_level.hpp"

#include "solvers/linear/arnoldi.hpp"

namespace osier {
namespace {

const int degree = getenv("DEG") ? atoi(getenv("DEG")) : 6;
/// The smoother damps the eigenvalues from the largest down to this part of it.
const double smoothed_range = 1.0 / (getenv("RANGE") ? atof(getenv("RANGE")) : 20);
/// Arnoldi approaches the largest eigenvalue from below.
constexpr double eigenvalue_margin = 1.1;

void invert_where_positive(const CycleVector& x) {
  for_each(
      "osier::mesh_motion::invert_diagonal", length(x),
      KOKKOS_LAMBDA(int i) { x(i) = x(i) > 0 ? 1 / x(i) : 0; });
}

/// step = momentum step - factor D^-1 defect, and x += step.
void chebyshev_step(CycleReal momentum, CycleReal factor, const CycleVector& inverse_diagonal,
                    const CycleVector& defect, const CycleVector& step, const CycleVector& x) {
  for_each(
      "osier::mesh_motion::chebyshev", length(x), KOKKOS_LAMBDA(int i) {
        step(i) = (momentum != 0 ? momentum * step(i) : 0) - factor * inverse_diagonal(i) * defect(i);
        x(i) += step(i);
      });
}

}  // namespace

MeshLevel::MeshLevel(const Level& level, MeshLevel* coarser)
    : CycleLevel(level, Fields::nodal, level.boundary.mesh_motion_rows, coarser),
      kernels_(level.cycle_batches, level.mesh_motion),
      inverse_diagonal_("osier::mesh_motion::inverse_diagonal", b.size()),
      step_("osier::mesh_motion::step", b.size()) {
  if (coarser == nullptr) {
    factor([&](const Array<int>& which, const CycleVector& out) {
      kernels_.matrices(rows_, which, out);
    });
    return;
  }
  kernels_.add_diagonal(inverse_diagonal_);
  level.space.add_to_owners(Fields::nodal, inverse_diagonal_);
  invert_where_positive(inverse_diagonal_);
  const auto apply = [&](const CycleVector& v, const CycleVector& y) {
    product(v, y);
    multiply(y, y, inverse_diagonal_);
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
    chebyshev_step(static_cast<CycleReal>(k == 0 ? 0 : ratio * previous),
                   static_cast<CycleReal>(k == 0 ? 1 / centre : 2 * ratio / radius),
                   inverse_diagonal_, defect_, step_, x);
  }
}

}  // namespace osier
