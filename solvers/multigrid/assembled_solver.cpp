#include "solvers/multigrid/assembled_solver.hpp"

#include <algorithm>

namespace osier {
namespace {

/// Makes an unknown that is free by a constant zero. Where the equations are consistent, a larger
/// diagonal does that, and suits multigrid. A row without one is replaced, by an entry as large as
/// its column's; only then is true returned.
bool anchor_row(std::vector<SparseMatrix::Row>& rows, int anchor) {
  for (auto& [column, value] : rows[anchor]) {
    if (column != anchor) continue;
    value *= 2;
    return false;
  }
  double size = 0;
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) {
      if (column == anchor) size = std::max(size, std::abs(value));
    }
  }
  rows[anchor] = {{anchor, size > 0 ? size : 1}};
  return true;
}

}  // namespace

AssembledSolver::AssembledSolver(const Level& level, Fields fields, Numbering numbering,
                                 std::unique_ptr<SparseFactors> factors)
    : level_(level),
      fields_(fields),
      numbering_(std::move(numbering)),
      factors_(std::move(factors)) {
  const std::vector<double> owned = owned_entries(level.space, fields);
  const auto& rows = numbering_.rows;
  for (int i = 0; i < static_cast<int>(owned.size()); ++i) {
    if (owned[i] > 0 && rows[i] >= 0) entries_.push_back(i);
  }
  std::sort(entries_.begin(), entries_.end(), [&](int a, int b) { return rows[a] < rows[b]; });
  own_.size = numbering_.size;
  for (const int entry : entries_) own_.rows.push_back(rows[entry]);
  own_.values.resize(entries_.size());
  places_ = to_device("osier::assembled::places", entries_);
  packed_ = uninitialized<double>("osier::assembled::packed", entries_.size());
  if (sealed_bodies() > 0) solution_ = uninitialized<double>("osier::assembled::x", owned.size());
}

Vector AssembledSolver::pressure_load(const std::vector<SparseMatrix::Row>& rows, int body) const {
  const LocalMesh& mesh = level_.mesh();
  const Layout& layout = level_.space.layout();
  std::vector<bool> in_body(rows.size());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (level_.domain.bodies.sealed_of[mesh.coarse_cell(cell)] != body) continue;
    const int constants = mesh.is_native() ? level_.space.layout_of(cell).pressures : 1;
    for (int k = 0; k < constants; ++k)
      in_body[layout.nodal_size() + level_.space.pressure_of(cell, k)] = true;
  }
  std::vector<double> sums(rows.size());
  for (int i = 0; i < layout.nodal_size(); ++i) {
    for (const auto& [column, value] : rows[i]) sums[i] += in_body[column] ? value : 0;
  }
  Vector load = to_device("osier::assembled::pressure_load", sums);
  level_.space.add_to_owners(fields_, load);
  return load;
}

void AssembledSolver::factor(SparseMatrix matrix) {
  auto& rows = matrix.rows();
  const SealedBodies& sealed = level_.sealed;
  pressure_modes_.clear();
  replaced_rows_.clear();
  for (int body = 0; body < sealed_bodies(); ++body) {
    pressure_modes_.push_back(pressure_load(rows, body));
    const int anchor = sealed.anchor(body);
    if (anchor < 0 || !anchor_row(rows, anchor)) continue;
    replaced_rows_.push_back(std::find(entries_.begin(), entries_.end(), anchor) -
                             entries_.begin());
  }
  for (const int i : entries_) {
    if (rows[i].empty()) rows[i].push_back({i, 1});
  }
  Triplets entries = numbered_entries(std::move(matrix), numbering_);
  level_.ties.apply_to(entries, fields_, numbering_.rows);
  factors_->factor(std::move(entries));

  for (int body = 0; body < sealed_bodies(); ++body) {
    const Vector& mode = pressure_modes_[body];
    level_.ties.collect(fields_, mode);
    solve_anchored(mode, mode);
    assign(mode, -1, mode);
    sealed.add_pressure(body, 1, mode);
    assign(mode, 1 / sealed.mean_pressure(body, mode), mode);
  }
}

template <class T>
void AssembledSolver::solve_anchored(const Array<T>& b, const Array<T>& x) const {
  take_entries(packed_, b, places_);
  download(packed_, own_.values);
  for (const size_t row : replaced_rows_) own_.values.at(row) = 0;
  factors_->solve(own_);
  upload(own_.values, packed_);
  set_zero(x);
  put_entries(x, places_, packed_);
}

template <class T>
void AssembledSolver::solve(const Array<T>& b, const Array<T>& x) const {
  if (sealed_bodies() == 0) return solve_anchored(b, x);
  const Vector& solution = solution_;
  assign(solution, 1, b);
  solve_anchored(solution, solution);
  for (int body = 0; body < sealed_bodies(); ++body) {
    add(solution, -level_.sealed.mean_pressure(body, solution), pressure_modes_[body]);
  }
  assign(x, 1, solution);
}

template void AssembledSolver::solve(const Array<float>&, const Array<float>&) const;
template void AssembledSolver::solve(const Array<double>&, const Array<double>&) const;

}  // namespace osier
