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

  /// Takes this rank's part of the matrix. Empty rows stand for unknowns that stay zero.
  void factor(SparseMatrix matrix);

  template <class T>
  void solve(const Array<T>& b, const Array<T>& x) const;

 private:
  std::vector<double> solve_anchored(std::vector<double> b) const;
  int sealed_bodies() const { return fields_ == Fields::nodal ? 0 : level_.sealed.size(); }

  const Level& level_;
  Fields fields_;
  Numbering numbering_;
  std::vector<double> owned_;
  std::unique_ptr<SparseFactors> factors_;
  /// For each sealed body, the solution of A x = 0 that raises its mean pressure by one.
  std::vector<Vector> pressure_modes_;
};

/// Calls `use` with the number and the matrix of each owned cell. `compute` works as
/// `form_matrices` does.
template <class T>
void for_each_cell_matrix(const Batches& batches, Fields fields,
                          const std::function<void(const Array<int>&, const Array<T>&)>& compute,
                          const std::function<void(int, T*)>& use) {
  const size_t n = cell_layout(batches.cells.layout.dim).size(fields);
  const int at_once = std::min(batches.owned, std::max(256 / batches.width, 1));
  const auto matrices = uninitialized<T>("osier::assembly::cell_matrices",
                                         static_cast<size_t>(at_once) * batches.width * n * n);
  for (int first = 0; first < batches.owned; first += at_once) {
    std::vector<int> which(std::min(at_once, batches.owned - first));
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
