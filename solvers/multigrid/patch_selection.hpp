#pragma once

#include "solvers/discrete/level.hpp"

namespace osier {

/// Groups the owned cells into the smoother's patches. A single stretched cell smooths poorly
/// across its large faces, so in each round patches merge in pairs across such faces, within a
/// region.
Lists select_patches(const Level& level, const SolverSettings& settings);

}  // namespace osier
