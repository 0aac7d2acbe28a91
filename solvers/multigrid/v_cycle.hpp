#pragma once

#include <memory>
#include <optional>

#include "kernels/patch/patch_factors.hpp"
#include "solvers/linear/assembled_solver.hpp"

namespace osier {

/// One level of a multigrid cycle for A x = b, linked to the levels below it. A subclass supplies A
/// and its smoother; on the coarsest level A is assembled and handed to hypre.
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
  /// y += A v on the owned cells.
  virtual void add_product(const CycleVector& v, const CycleVector& y) const = 0;
  virtual void smooth(Start start) = 0;

  /// y = A v
  void product(const CycleVector& v, const CycleVector& y) const;
  /// Sets `defect_` to A x - b.
  void compute_defect(Start start);

  /// For the coarsest level. `cell_matrices` works as `form_matrices` does.
  void factor(const PatchFactors::CellMatrices& cell_matrices);

  /// For the other levels, once `patches_` is set.
  void build_patches(const PatchFactors::CellMatrices& cell_matrices);
  /// y += factor M v
  void add_patch_solves(double factor, const CycleVector& v, const CycleVector& y) const;

  /// Rough values in the free entries, which do not depend on the partition.
  CycleVector rough_vector() const;

  const Level& level_;
  const Constraints& rows_;
  CycleVector defect_;
  std::optional<PatchFactors> patches_;

 private:
  Fields fields_;
  CycleLevel* coarser_;
  std::optional<AssembledSolver> coarse_solver_;
};

}  // namespace osier
