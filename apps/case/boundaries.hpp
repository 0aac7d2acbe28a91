#pragma once

#include "apps/case/section.hpp"

namespace osier {

Boundary read_boundary(const Section& section, const std::string& group, int dim);

}  // namespace osier
