#pragma once

#include <string>
#include <vector>

#include "solvers/output/host_solution.hpp"
#include "solvers/output/readings.hpp"

namespace osier {

// Notices on legal cases that are unlikely to be what was meant, each with the size of the effect
// and the key to change. All functions are collective.

/// Given velocities that carry another flow than their formulas do.
std::vector<std::string> inlet_notices(const Level& level);

/// Ducts between plain pressures, and meshes that are far too coarse for their flow.
std::vector<std::string> flow_notices(const HostSolution& solution);

std::vector<std::string> mass_notices(const std::vector<BodyBalance>& balances, bool is_steady);

}  // namespace osier
