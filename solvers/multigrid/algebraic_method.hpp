#pragma once

#include "solvers/multigrid/coupled_preconditioner.hpp"
#include "solvers/multigrid/native_cycle.hpp"

namespace osier {

/// The multigrid of the native elements: one algebraic cycle on the condensed velocity-pressure
/// system, which also yields the solid's displacement, then one on the mesh motion.
class AlgebraicMethod final : public CoupledPreconditioner {
 public:
  explicit AlgebraicMethod(const SolverSettings& settings) : sweeps_(settings.smoothing_steps) {}

  void update() override;
  int update_cost() const override { return 12; }
  bool is_cheap_to_update() const override { return true; }
  void refresh() override;
  std::optional<std::string> strengthen(Need need) override;
  void apply(const Vector& r, const Vector& z) override;
  /// Only inertia brings every mode within reach of the coarse spaces.
  bool gauges_errors() const override { return !system_->is_steady(); }

 private:
  int sweeps_;
  double time_scale_ = 1;
  std::optional<NativeCycle> flow_;
  /// Only if the mesh moves.
  std::optional<NativeCycle> mesh_;
};

}  // namespace osier
