#include "solvers/methods/choice.hpp"

#include "solvers/linear/bicgstab.hpp"
#include "solvers/linear/direct_method.hpp"
#include "solvers/methods/assembled_method.hpp"
#include "solvers/methods/block_diagonal.hpp"
#include "solvers/methods/interface_iteration.hpp"
#include "solvers/multigrid/multigrid_method.hpp"

namespace osier {

std::unique_ptr<Preconditioner> make_preconditioner(const SolverSettings& settings) {
  switch (settings.method) {
    case SolverSettings::Method::multigrid:
      return std::make_unique<MultigridMethod>(settings);
    case SolverSettings::Method::direct:
      return std::make_unique<DirectMethod>();
    default:
      return std::make_unique<AssembledMethod>(settings);
  }
}

std::unique_ptr<LinearSolver> make_krylov_solver(LinearSystem system,
                                                 const SolverSettings& settings) {
  if (settings.bicgstab) return std::make_unique<Bicgstab>(std::move(system));
  return std::make_unique<Fgmres>(std::move(system), settings.restart);
}

std::unique_ptr<LinearSolver> make_linear_solver(LinearSystem weighted, const CoupledSystem& system,
                                                 const Array<float>& weights,
                                                 const SolverSettings& settings) {
  if (settings.method == SolverSettings::Method::dirichlet_neumann) {
    return std::make_unique<InterfaceIteration>(weighted, system.level(), settings);
  }
  if (system.immersed() != nullptr && system.level().domain.problem.immersed->block_diagonal) {
    return std::make_unique<BlockDiagonal>(std::move(weighted), system, weights, settings);
  }
  return make_krylov_solver(std::move(weighted), settings);
}

}  // namespace osier
