#pragma once

#include <string>
#include <vector>

#include "solvers/lumped/network.hpp"

namespace osier {

/// Parses a network in svZeroDSolver's JSON, with a port for each coupling block. Messages call it
/// `name`.
Network parse_network(const std::string& text, const std::string& name,
                      std::vector<std::string>& notices);

}  // namespace osier
