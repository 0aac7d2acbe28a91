#pragma once

#include <memory>
#include <vector>

#include "solvers/multigrid/coupled_preconditioner.hpp"
#include "solvers/multigrid/flow_level.hpp"
#include "solvers/multigrid/mesh_level.hpp"

namespace osier {

/// A steady solid has no velocity. The condensed system lets it creep to its displacement, over a
/// time so long that the fluid feels nothing of it, even next to a slender and so very soft body.
double creep_time(const Domain& domain);

/// The matrix-free preconditioner: one V-cycle on the condensed velocity-pressure system, which
/// also yields the solid's displacement, then one on the mesh motion that follows from it.
class MultigridMethod final : public CoupledPreconditioner {
 public:
  explicit MultigridMethod(const SolverSettings& settings) : settings_(settings) {}

  void update() override;
  void refresh() override;
  std::optional<std::string> strengthen(Need need) override;
  void apply(const Vector& r, const Vector& z) override;

 private:
  void add_levels_up_to(const Level& level);

  SolverSettings settings_;
  double time_scale_ = 1;
  std::vector<std::unique_ptr<FlowLevel>> flow_;
  /// Empty if the mesh stands still.
  std::vector<std::unique_ptr<MeshLevel>> mesh_;
};

}  // namespace osier
