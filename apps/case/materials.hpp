#pragma once

#include "apps/case/section.hpp"

namespace osier {

FluidRegion read_fluid(const Section& section, int dim);
SolidRegion read_solid(const Section& section, int dim);

}  // namespace osier
