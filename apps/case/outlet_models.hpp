#pragma once

#include "apps/case/section.hpp"
#include "solvers/fsi/boundary.hpp"

namespace osier {

/// The lumped model of a boundary whose group is set, if it has one.
void read_outlet(const Section& section, Boundary& entry);

}  // namespace osier
