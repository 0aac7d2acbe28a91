#include "solvers/simulation/choice.hpp"

#include "solvers/immersed/block_diagonal.hpp"
#include "solvers/multigrid/algebraic_method.hpp"
#include "solvers/multigrid/multigrid_method.hpp"
#include "solvers/nonlinear/krylov_choice.hpp"
#include "solvers/published/assembled_method.hpp"
#include "solvers/published/direct_method.hpp"
#include "solvers/published/interface_iteration.hpp"
#include "solvers/simulation/direct_fallback.hpp"

namespace osier {

std::unique_ptr<CoupledPreconditioner> make_preconditioner(const Domain& domain) {
  const SolverSettings& settings = domain.problem.solver;
  switch (settings.method) {
    case SolverSettings::Method::multigrid:
      if (domain.mesh.is_native()) {
        return std::make_unique<DirectFallback>(std::make_unique<AlgebraicMethod>(settings));
      }
      if (domain.problem.immersed) return std::make_unique<MultigridMethod>(settings);
      return std::make_unique<DirectFallback>(std::make_unique<MultigridMethod>(settings));
    case SolverSettings::Method::direct:
      return std::make_unique<DirectMethod>();
    default:
      return std::make_unique<AssembledMethod>(settings);
  }
}

std::unique_ptr<LinearSolver> make_linear_solver(LinearSystem weighted, const CoupledSystem& system,
                                                 const ImmersedSolid* immersed,
                                                 const Array<float>& weights,
                                                 const SolverSettings& settings) {
  if (settings.method == SolverSettings::Method::dirichlet_neumann) {
    return std::make_unique<InterfaceIteration>(weighted, system.level(), settings);
  }
  if (immersed != nullptr && system.level().domain.problem.immersed->block_diagonal) {
    return std::make_unique<BlockDiagonal>(std::move(weighted), system, *immersed, weights,
                                           settings);
  }
  return make_krylov_solver(std::move(weighted), settings);
}

}  // namespace osier
