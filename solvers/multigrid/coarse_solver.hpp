#pragma once

#include <optional>

#include "kernels/patch/patch_factors.hpp"
#include "solvers/multigrid/assembled_solver.hpp"
#include "solvers/multigrid/coarse_choice.hpp"
#include "solvers/multigrid/low_order_space.hpp"

namespace osier {

/// The assembled matrices at the bottom of a cycle. Either they solve the coarsest level, or they
/// correct it from a space of lower order and leave the rest to its smoother.
class CoarseSolver {
 public:
  CoarseSolver(const Level& coarsest, Fields fields, const Constraints& rows);

  bool is_exact() const { return !low_order_; }

  /// Takes the next CoarseForm from the next `factor` on, if there is one and the memory for it,
  /// and says so.
  std::optional<std::string> strengthen(Need need);

  /// `cell_matrices` works as `form_matrices` does.
  void factor(const PatchFactors::CellMatrices& cell_matrices);

  /// Replaces a residual by its correction.
  void solve(const CycleVector& x) const;

 private:
  void take_form(CoarseForm form);

  const Level& level_;
  Fields fields_;
  const Constraints& rows_;
  CoarseForm form_ = CoarseForm::aggregated;
  std::optional<LowOrderSpace> low_order_;
  std::optional<AssembledSolver> solver_;
};

}  // namespace osier
