#include "solvers/methods/choice.hpp"

#include "solvers/linear/bicgstab.hpp"
#include "solvers/linear/direct_method.hpp"
#include "solvers/methods/assembled_method.hpp"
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

std::unique_ptr<LinearSolver> make_linear_solver(LinearSystem system, const Level& level,
                                                 const SolverSettings& settings) {
  if (settings.method == SolverSettings::Method::dirichlet_neumann) {
    return std::make_unique<InterfaceIteration>(system, level, settings);
  }
  if (settings.bicgstab) return std::make_unique<Bicgstab>(std::move(system));
  return std::make_unique<Fgmres>(std::move(system), settings.restart);
}

}  // namespace osier
