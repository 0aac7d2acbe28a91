#pragma once

#include "apps/case/case.hpp"
#include "apps/case/section.hpp"

namespace osier {

/// Adds the monitors and the reference values of one [monitor.NAME].
void read_monitor(const Section& section, const std::string& name, bool has_immersed, Case& result);

}  // namespace osier
