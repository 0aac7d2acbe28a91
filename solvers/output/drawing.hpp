#pragma once

#include "solvers/output/host_solution.hpp"
#include "solvers/output/immersed_solution.hpp"
#include "solvers/output/picture.hpp"

namespace osier {

/// Its size does not depend on the mesh. Collective.
Picture draw_picture(const HostSolution& solution, const std::optional<ImmersedSolution>& immersed);

}  // namespace osier
