#pragma once

#include "apps/case/section.hpp"

namespace osier {

/// Reads [immersed] into a problem that has its mesh, its fluid and its time settings.
void read_immersed(const Section& section, Problem& problem);

}  // namespace osier
