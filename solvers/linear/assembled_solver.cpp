#include "solvers/linear/assembled_solver.hpp"

#include <algorithm>

namespace osier {
namespace {

/// Replaces a row by one that sets its own unknown, with an entry as large as its column's.
void anchor_row(std::vector<SparseMatrix::Row>& rows, int anchor) {
  double size = 0;
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) {
      if (column == anchor) size = std::max(size, std::abs(value));
    }
  }
  rows[anchor] = {{anchor, size > 0 ? size : 1}};
}

}  // namespace

AssembledSolver::AssembledSolver(const Level& level, Fields fields, Numbering numbering,
                                 std::unique_ptr<SparseFactors> factors)
    : level_(level),
      fields_(fields),
      numbering_(std::move(numbering)),
      owned_(owned_entries(level.space, fields)),
      factors_(std::move(factors)) {}

void AssembledSolver::factor(SparseMatrix matrix) {
  auto& rows = matrix.rows();
  const SealedBodies& sealed = level_.sealed;
  for (int body = 0; body < sealed_bodies(); ++body) {
    if (sealed.anchor(body) >= 0) anchor_row(rows, sealed.anchor(body));
  }
  Triplets triplets;
  triplets.size = numbering_.size;
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::int64_t row = numbering_.rows[i];
    if (rows[i].empty() && owned_[i] > 0) triplets.add(row, row, 1);
    for (const auto& [column, value] : rows[i]) triplets.add(row, numbering_.rows[column], value);
    rows[i] = SparseMatrix::Row();
  }
  factors_->factor(std::move(triplets));

  pressure_modes_.clear();
  for (int body = 0; body < sealed_bodies(); ++body) {
    std::vector<double> unit(owned_.size());
    if (sealed.anchor(body) >= 0) unit[sealed.anchor(body)] = 1;
    const Vector mode = to_device("osier::assembled::pressure_mode", solve_anchored(unit));
    assign(mode, 1 / sealed.mean_pressure(body, mode), mode);
    pressure_modes_.push_back(mode);
  }
}

std::vector<double> AssembledSolver::solve_anchored(std::vector<double> b) const {
  std::vector<double> whole(numbering_.size);
  for (size_t i = 0; i < b.size(); ++i) whole[numbering_.rows[i]] += b[i];
  level_.ranks().reduce(whole.data(), whole.size(), MPI_SUM);
  factors_->solve(whole);
  level_.ranks().broadcast(whole.data(), whole.size());
  for (size_t i = 0; i < b.size(); ++i) b[i] = owned_[i] * whole[numbering_.rows[i]];
  return b;
}

template <class T>
void AssembledSolver::solve(const Array<T>& b, const Array<T>& x) const {
  const auto given = to_host(b);
  std::vector<double> rhs(given.begin(), given.end());
  for (int body = 0; body < sealed_bodies(); ++body) {
    if (level_.sealed.anchor(body) >= 0) rhs[level_.sealed.anchor(body)] = 0;
  }
  const Vector solution = to_device("osier::assembled::solution", solve_anchored(std::move(rhs)));
  for (int body = 0; body < sealed_bodies(); ++body) {
    add(solution, -level_.sealed.mean_pressure(body, solution), pressure_modes_[body]);
  }
  assign(x, 1, solution);
}

template void AssembledSolver::solve(const Array<float>&, const Array<float>&) const;
template void AssembledSolver::solve(const Array<double>&, const Array<double>&) const;

}  // namespace osier
