#pragma once

#include "solvers/fsi/level.hpp"

namespace osier {

/// A state with nothing but the pressure of a fluid at rest: in each body the least in size of
/// those on its open faces, and from there on hydrostatic. A solve that had to find a large such
/// pressure would stir the fluid with every error in it. Collective.
Vector rest_pressure(const Level& level, double time);

}  // namespace osier
