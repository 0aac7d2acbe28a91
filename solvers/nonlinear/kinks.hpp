#pragma once

#include <vector>

#include "core/periodic_signal.hpp"
#include "solvers/nonlinear/solver_settings.hpp"

namespace osier {

/// The times between `from` and `to` at which a signal jumps or turns sharply, rising. Each lies at
/// or just before its kink. The signals are given velocities: a scheme that remembers their rates
/// would make the pressure ring there. A table's rows that follow a smooth curve are no kinks.
std::vector<double> find_kinks(const std::vector<Signal>& signals, const TimeSettings& settings,
                               double from, double to);

}  // namespace osier
