#pragma once

#include "apps/case/section.hpp"

namespace osier {

/// Tables are looked for relative to `folder`.
Boundary read_boundary(const Section& section, const std::string& group, int dim,
                       const std::filesystem::path& folder);

}  // namespace osier
