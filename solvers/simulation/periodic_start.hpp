#pragma once

#include "solvers/fsi/domain.hpp"
#include "solvers/lumped/network.hpp"
#include "solvers/nonlinear/observer.hpp"

namespace osier {

/// What the outlets' networks store at t = 0. If the case has a period, all that the user has not
/// given is that of the periodic state of the LumpedCase.
Numbers stored_at_start(const Domain& domain, Observer& observer);

/// The problem whose solution starts a run from a steady state. If the case has a period, or a
/// prestress and an initial value for any network, the outlets have the pressures of t = 0 and
/// store what they do then.
Problem steady_start_of(const Domain& domain, Observer& observer);

}  // namespace osier
