#pragma once

#include "apps/case/case.hpp"
#include "apps/case/section.hpp"

namespace osier {

/// Reads the document's [time], [initial] and [output], once its materials are known.
void read_transient(const Section& root, Case& result);

}  // namespace osier
