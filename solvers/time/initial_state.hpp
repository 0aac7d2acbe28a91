#pragma once

#include "solvers/discrete/level.hpp"
#include "solvers/discrete/stage.hpp"

namespace osier {

/// The state that the problem's formulas give at t = 0. Collective.
State initial_state(const Level& level);

}  // namespace osier
