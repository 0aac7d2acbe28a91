#pragma once

#include "apps/case/section.hpp"
#include "solvers/fsi/region.hpp"

namespace osier {

/// Those that a solid's table may have for the constants of a model.
std::vector<std::string> elasticity_keys(const std::string& model);

/// Reads the density and the constants of the solid's model, each of which may vary with the place.
void read_elasticity(const Section& section, SolidRegion& solid);

}  // namespace osier
