#pragma once

#include <memory>

#include "solvers/linear/linear_solver.hpp"
#include "solvers/linear/preconditioner.hpp"

// From the settings to the objects that carry them out.

namespace osier {

std::unique_ptr<Preconditioner> make_preconditioner(const SolverSettings& settings);

/// The settings must outlive it.
std::unique_ptr<LinearSolver> make_linear_solver(LinearSystem system, const Level& level,
                                                 const SolverSettings& settings);

}  // namespace osier
