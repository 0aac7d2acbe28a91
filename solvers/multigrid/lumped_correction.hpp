#pragma once

#include <vector>

#include "solvers/lumped/dense.hpp"
#include "solvers/multigrid/wrapped_preconditioner.hpp"

namespace osier {

/// Adds the pressures of the outlets and of the chambers, one number each, to a preconditioner that
/// knows nothing of them, by their Schur complement. An update costs one application for each.
class LumpedCorrection final : public WrappedPreconditioner {
 public:
  using WrappedPreconditioner::WrappedPreconditioner;

  void update() override;
  void refresh() override;
  void apply(const Vector& r, const Vector& z) override;

 private:
  /// What a change does to each outlet's pressure, and then to each chamber's row.
  std::vector<double> effects(const Vector& z) const;
  void couple();

  /// What the inner preconditioner makes of a unit pressure on each outlet, then in each chamber.
  std::vector<Vector> responses_;
  /// The Schur complement, and the outlets' impedances that it has.
  DenseLU coupling_;
  std::vector<Numbers> impedances_;
};

}  // namespace osier
