#include "solvers/multigrid/v_cycle.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "solvers/linear/hypre_ilut.hpp"

namespace osier {

CycleLevel::CycleLevel(const Level& level, Fields fields, const Constraints& rows,
                       CycleLevel* coarser)
    : b("osier::cycle::b", level.space.layout().size(fields)),
      x("osier::cycle::x", b.size()),
      level_(level),
      rows_(rows),
      defect_("osier::cycle::defect", b.size()),
      fields_(fields),
      coarser_(coarser) {
  if (coarser != nullptr) return;
  coarse_solver_.emplace(level, fields, number_for_elimination(level, fields),
                         make_hypre_ilut(level.ranks()));
}

void CycleLevel::product(const CycleVector& v, const CycleVector& y) const {
  set_zero(y);
  level_.space.accumulate(fields_, v, y, [&] { add_product(v, y); });
  rows_.project(y);
}

void CycleLevel::compute_defect(Start start) {
  assign(defect_, -1, b);
  if (start == Start::from_zero) return;
  level_.space.accumulate(fields_, x, defect_, [&] { add_product(x, defect_); });
  rows_.project(defect_);
}

void CycleLevel::cycle(Start start) {
  if (start == Start::from_zero) set_zero(x);
  if (coarse_solver_) {
    compute_defect(start);
    coarse_solver_->solve(defect_, defect_);
    add(x, -1, defect_);
    return;
  }
  smooth(start);
  compute_defect(Start::from_x);
  level_.transfer->restrict_to(fields_, coarser_->b, defect_);
  assign(coarser_->b, -1, coarser_->b);
  coarser_->rows_.project(coarser_->b);
  coarser_->cycle(Start::from_zero);
  level_.transfer->add_prolonged(fields_, coarser_->x, x);
  smooth(Start::from_x);
}

void CycleLevel::factor(const PatchFactors::CellMatrices& cell_matrices) {
  const LocalMesh& mesh = level_.mesh();
  SparseMatrix matrix(length(b));
  const Batches& batches = level_.cycle_batches;
  for_each_cell_matrix<CycleReal>(batches, fields_, cell_matrices, [&](int cell, CycleReal* block) {
    matrix.add(local_entries(level_.space.layout(), fields_, mesh.nodes_of(cell),
                             nodes_per_cell(mesh.dim), cell),
               block);
  });
  coarse_solver_->factor(std::move(matrix));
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
  level_.space.accumulate(fields_, v, y, [&] { patches_->add_product(factor, v, y); });
}

CycleVector CycleLevel::rough_vector() const {
  // Each cell adds a hash of its id to its nodes. The sums of these small whole numbers are exact.
  const LocalMesh& mesh = level_.mesh();
  std::vector<CycleReal> values(b.size());
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    auto state = static_cast<std::uint64_t>(mesh.cell_ids[cell] + 1) * 0x9E3779B97F4A7C15U;
    for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
      for (int axis = 0; axis < mesh.dim; ++axis) {
        state = (state ^ state >> 29) * 0xBF58476D1CE4E5B9U;
        values[mesh.nodes_of(cell)[k] * mesh.dim + axis] +=
            static_cast<CycleReal>(state >> 56) - 127.5F;
      }
    }
  }
  CycleVector rough = to_device("osier::cycle::rough", values);
  level_.space.add_to_owners(fields_, rough);
  rows_.project(rough);
  return rough;
}

}  // namespace osier
