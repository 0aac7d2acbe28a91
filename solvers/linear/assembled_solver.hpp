#pragma once

#include <functional>
#include <memory>

#include "solvers/linear/numbering.hpp"
#include "solvers/linear/sparse_matrix.hpp"

namespace osier {

/// Solves with an assembled matrix of one level, through some factorisation.
class AssembledSolver {
 public:
  AssembledSolver(const Level& level, Fields fields, Numbering numbering,
                  std::unique_ptr<SparseFactors> factors);

  /// Takes this rank's part of the matrix. Empty rows, and entries without a row in the
  /// numbering, stand for unknowns that stay zero.
  void factor(SparseMatrix matrix);

  template <class T>
  void solve(const Array<T>& b, const Array<T>& x) const;

 private:
  /// Takes the sealed bodies' anchors to be zero.
  template <class T>
  void solve_anchored(const Array<T>& b, const Array<T>& x) const;
  /// The forces of a unit pressure in a sealed body, which act on the solids around it.
  Vector pressure_load(const std::vector<SparseMatrix::Row>& rows, int body) const;
  int sealed_bodies() const { return fields_ == Fields::nodal ? 0 : level_.sealed.size(); }

  const Level& level_;
  Fields fields_;
  Numbering numbering_;
  /// The owned entries that have rows, by rising row.
  std::vector<int> entries_;
  Array<int> places_;
  /// Their values, which are all that crosses to the host.
  Vector packed_;
  mutable OwnRows own_;
  /// Only with sealed bodies.
  Vector solution_;
  std::unique_ptr<SparseFactors> factors_;
  /// For each sealed body, the solution of A x = 0 that raises its mean pressure by one.
  std::vector<Vector> pressure_modes_;
  /// As places in `entries_`.
  std::vector<size_t> replaced_rows_;
};

/// Calls `use` with the number and the matrix of each cell in the first `count` batches. `compute`
/// works as `form_matrices` does.
template <class T>
void for_each_cell_matrix(const Batches& batches, int count, Fields fields,
                          const std::function<void(const Array<int>&, const Array<T>&)>& compute,
                          const std::function<void(int, T*)>& use) {
  const size_t n = cell_layout(batches.cells.layout.dim).size(fields);
  const int at_once = std::min(count, std::max(256 / batches.width, 1));
  const auto matrices = uninitialized<T>("osier::assembly::cell_matrices",
                                         static_cast<size_t>(at_once) * batches.width * n * n);
  for (int first = 0; first < count; first += at_once) {
    std::vector<int> which(std::min(at_once, count - first));
    std::iota(which.begin(), which.end(), first);
    compute(to_device("osier::assembly::batches", which), matrices);
    auto values = to_host(matrices);
    for (size_t i = 0; i < which.size(); ++i) {
      const Batch& batch = batches.list[which[i]];
      for (int lane = 0; lane < batch.cells; ++lane) {
        use(batch.cell(lane), &values[(i * batches.width + lane) * n * n]);
      }
    }
  }
}

}  // namespace osier
