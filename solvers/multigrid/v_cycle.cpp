#include "solvers/multigrid/v_cycle.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace osier {
namespace {

/// Fills a nodal vector with hashes of the positions, rounded so that all ranks see the same ones.
void hash_positions(const Level& level, const CycleVector& hashes) {
  const Vector coordinates = level.space.coordinates();
  const int dim = level.mesh().dim;
  const double scale = 0x1p24 / level.domain.extent;
  for_each(
      "osier::cycle::hash_positions", level.mesh().nodes(), KOKKOS_LAMBDA(int node) {
        std::uint64_t state = 0;
        // Twice round, so that each component depends on all coordinates.
        for (int i = 0; i < 2 * dim; ++i) {
          const int entry = node * dim + i % dim;
          state += static_cast<std::int64_t>(scale * coordinates(entry) + 0.37);
          state = (state ^ state >> 29) * 0xBF58476D1CE4E5B9U;
          hashes(entry) = static_cast<CycleReal>(state >> 56) - 127.5F;
        }
      });
}

}  // namespace

CycleLevel::CycleLevel(const Level& level, Fields fields, const Constraints& rows,
                       CycleLevel* coarser)
    : b(zeros<CycleReal>("osier::cycle::b", level.space.layout().size(fields))),
      x(zeros<CycleReal>("osier::cycle::x", b.size())),
      level_(level),
      rows_(rows),
      defect_(zeros<CycleReal>("osier::cycle::defect", b.size())),
      fields_(fields),
      coarser_(coarser) {
  if (coarser == nullptr) coarse_solver_.emplace(level, fields, rows);
}

void CycleLevel::product(const CycleVector& v, const CycleVector& y) const {
  set_zero(y);
  level_.space.accumulate(fields_, v, y, [&](Part part) { add_product(part, v, y); });
  rows_.project(y);
}

void CycleLevel::compute_defect(Start start) {
  assign(defect_, -1, b);
  if (start == Start::from_zero) return;
  level_.space.accumulate(fields_, x, defect_, [&](Part part) { add_product(part, x, defect_); });
  rows_.project(defect_);
}

void CycleLevel::cycle(Start start) {
  if (start == Start::from_zero) set_zero(x);
  if (is_smoothed()) smooth(start);
  compute_defect(is_smoothed() ? Start::from_x : start);
  correct();
  if (is_smoothed()) smooth(Start::from_x);
}

void CycleLevel::correct() {
  if (coarse_solver_) {
    coarse_solver_->solve(defect_);
    add(x, -1, defect_);
    return;
  }
  level_.transfer->restrict_to(fields_, coarser_->b, defect_);
  assign(coarser_->b, -1, coarser_->b);
  coarser_->rows_.project(coarser_->b);
  coarser_->cycle(Start::from_zero);
  level_.transfer->add_prolonged(fields_, coarser_->x, x);
}

void CycleLevel::build_patches(const PatchFactors::CellMatrices& cell_matrices) {
  const int singular = patches_->build(cell_matrices);
  level_.ranks().share_errors([&] {
    if (singular < 0) return;
    throw solver_error(fmt::format("the equations are singular around the cell at {}",
                                   to_text(level_.mesh().centre(singular), level_.mesh().dim)));
  });
}

void CycleLevel::add_patch_solves(double factor, const CycleVector& v, const CycleVector& y) const {
  level_.space.accumulate(fields_, v, y,
                          [&](Part part) { patches_->add_product(part, factor, v, y); });
}

CycleVector CycleLevel::rough_vector() const {
  CycleVector rough = zeros<CycleReal>("osier::cycle::rough", b.size());
  hash_positions(level_, rough);
  level_.space.keep_owned(fields_, rough);
  rows_.project(rough);
  return rough;
}

}  // namespace osier
