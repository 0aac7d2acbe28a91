#pragma once

#include <memory>
#include <optional>

#include "kernels/patch/patch_factors.hpp"
#include "solvers/multigrid/coarse_solver.hpp"

namespace osier {

/// One level of a multigrid cycle for A x = b, linked to the levels below it. A subclass supplies A
/// and its smoother; the coarsest level has a CoarseSolver.
class CycleLevel {
 public:
  CycleLevel(const Level& level, Fields fields, const Constraints& rows, CycleLevel* coarser);
  virtual ~CycleLevel() = default;
  CycleLevel(const CycleLevel&) = delete;
  CycleLevel& operator=(const CycleLevel&) = delete;

  enum class Start { from_zero, from_x };

  /// Improves x by one V-cycle. The constrained entries of x keep their values.
  void cycle(Start start);

  CycleVector b;
  CycleVector x;

 protected:
  /// y += A v on a part of the owned cells.
  virtual void add_product(Part part, const CycleVector& v, const CycleVector& y) const = 0;
  virtual void smooth(Start start) = 0;

  /// y = A v
  void product(const CycleVector& v, const CycleVector& y) const;
  /// Sets `defect_` to A x - b.
  void compute_defect(Start start);

  bool is_smoothed() const { return !coarse_solver_ || !coarse_solver_->is_exact(); }

  /// Once `patches_` is set. `cell_matrices` works as `form_matrices` does.
  void build_patches(const PatchFactors::CellMatrices& cell_matrices);
  /// y += factor M v
  void add_patch_solves(double factor, const CycleVector& v, const CycleVector& y) const;

  /// Rough values in the free entries, which do not depend on the partition.
  CycleVector rough_vector() const;

  const Level& level_;
  const Constraints& rows_;
  CycleVector defect_;
  std::optional<PatchFactors> patches_;
  std::optional<CoarseSolver> coarse_solver_;

 private:
  /// Corrects x from the level below, or with the coarse solver.
  void correct();

  Fields fields_;
  CycleLevel* coarser_;
};

}  // namespace osier
