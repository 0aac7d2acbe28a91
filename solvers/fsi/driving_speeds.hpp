#pragma once

#include <vector>

#include "core/periodic_signal.hpp"
#include "solvers/fsi/domain.hpp"

namespace osier {

/// The flow rates, and the velocities that boundaries are given, at a few places each. The domain
/// must be transient, and outlive them.
std::vector<Signal> driving_speeds(const Domain& domain);

}  // namespace osier
