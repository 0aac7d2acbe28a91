#pragma once

#include "apps/case/section.hpp"

namespace osier {

/// Grows the wall that [mesh] asks for, on the file in the section's context. `users` are the
/// tables that name its regions.
void read_wall(const Section& mesh, const std::vector<Section>& users);

}  // namespace osier
