#pragma once

#include "apps/case/section.hpp"

namespace osier {

FluidRegion read_fluid(const Section& section, int dim);
SolidRegion read_solid(const Section& section, const Problem& problem);
/// Leaves it to the caller to refuse unknown keys.
SolidRegion read_immersed_material(const Section& section, const InputMesh& mesh);

}  // namespace osier
