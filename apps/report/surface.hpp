#pragma once

#include <optional>
#include <string>

#include "solvers/output/readings.hpp"
#include "solvers/output/wall_surface.hpp"

namespace osier {

/// A figure that can be turned and coloured by each index, with its data and its script. `span` is
/// none in a steady solve.
std::string to_html(const WallSurface& wall, const std::optional<TimeSpan>& span);

}  // namespace osier
