#include "solvers/multigrid/coarse_solver.hpp"

#include "kernels/tensor_cell/cell_matrices.hpp"
#include "solvers/algebra/aggregation_cycle.hpp"
#include "solvers/algebra/hypre_ilut.hpp"
#include "solvers/algebra/mumps.hpp"
#include "solvers/multigrid/coarse_choice.hpp"
#include "solvers/multigrid/low_order_matrix.hpp"
#include "solvers/multigrid/low_order_sites.hpp"

namespace osier {

CoarseSolver::CoarseSolver(const Level& coarsest, Fields fields, const Constraints& rows)
    : level_(coarsest), fields_(fields), rows_(rows) {
  // The mesh motion is elliptic, and aggregates serve it well.
  take_form(fields == Fields::flow || is_factored_whole(level_.domain) ? coarse_form(level_.domain)
                                                                       : CoarseForm::aggregated);
}

void CoarseSolver::take_form(CoarseForm form) {
  const Communicator& ranks = level_.ranks();
  form_ = form;
  solver_.reset();
  if (form == CoarseForm::whole) {
    low_order_.reset();
    const bool by_hypre = is_factored_whole(level_.domain) || mumps_version().empty();
    solver_.emplace(level_, fields_, number_for_elimination(level_, fields_),
                    by_hypre ? make_hypre_ilut(ranks, IlutOrder::given) : make_mumps(ranks));
    return;
  }
  auto [graph, numbering] =
      low_order_sites(level_, fields_, rows_, low_order_.emplace(level_, fields_));
  solver_.emplace(level_, fields_, std::move(numbering),
                  form == CoarseForm::low_order ? make_mumps(ranks)
                                                : make_aggregation_cycle(ranks, std::move(graph)));
}

std::optional<std::string> CoarseSolver::strengthen(Need need) {
  if (is_exact()) return std::nullopt;
  const bool to_low_order = form_ == CoarseForm::aggregated && !mumps_version().empty();
  const CoarseForm next = to_low_order ? CoarseForm::low_order : CoarseForm::whole;
  auto words = announce_factors(to_low_order ? "a matrix of low order on the coarsest mesh"
                                             : "the matrix of the coarsest mesh",
                                factor_bytes(level_.domain, next), need, level_.ranks());
  if (words) take_form(next);
  return words;
}

void CoarseSolver::factor(const PatchFactors::CellMatrices& cell_matrices) {
  if (low_order_) {
    return solver_->factor(low_order_matrix(level_, fields_, rows_, *low_order_, cell_matrices));
  }
  const LocalMesh& mesh = level_.mesh();
  const Layout& layout = level_.space.layout();
  const Batches& batches = level_.tensor_cells().cycle_batches;
  SparseMatrix matrix(layout.size(fields_));
  for_each_cell_matrix<CycleReal>(
      batches, batches.owned, fields_, cell_matrices, [&](int cell, CycleReal* block) {
        matrix.add(
            local_entries(layout, fields_, mesh.nodes_of(cell), nodes_per_cell(mesh.dim), cell),
            block);
      });
  solver_->factor(std::move(matrix));
}

void CoarseSolver::solve(const CycleVector& x) const {
  if (!low_order_) return solver_->solve(x, x);
  low_order_->restrict_in_place(x);
  rows_.project(x);
  solver_->solve(x, x);
  low_order_->prolong_in_place(x);
  rows_.project(x);
}

}  // namespace osier
