#pragma once

#include <memory>

#include "solvers/linear/linear_solver.hpp"
#include "solvers/linear/preconditioner.hpp"

// From the settings to the objects that carry them out.

namespace osier {

std::unique_ptr<Preconditioner> make_preconditioner(const SolverSettings& settings);

std::unique_ptr<LinearSolver> make_krylov_solver(LinearSystem system,
                                                 const SolverSettings& settings);

/// `weighted` is the Jacobian of `system` with the weights on its rows. All but the first must
/// outlive it.
std::unique_ptr<LinearSolver> make_linear_solver(LinearSystem weighted, const CoupledSystem& system,
                                                 const Array<float>& weights,
                                                 const SolverSettings& settings);

}  // namespace osier
