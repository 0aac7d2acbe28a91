#pragma once

#include "solvers/fsi/level.hpp"
#include "solvers/nonlinear/stage.hpp"

namespace osier {

/// The state that the problem's formulas give at t = 0. Collective.
State initial_state(const Level& level, Observer& observer);

}  // namespace osier
