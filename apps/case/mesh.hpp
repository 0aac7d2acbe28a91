#pragma once

#include "apps/case/section.hpp"

namespace osier {

/// Reads [mesh] and the file that it names relative to `folder`.
void read_mesh(const Section& section, const std::filesystem::path& folder, bool transient,
               Problem& problem);

}  // namespace osier
