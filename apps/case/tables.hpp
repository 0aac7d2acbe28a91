#pragma once

#include "apps/case/section.hpp"
#include "core/periodic_signal.hpp"

namespace osier {

/// Reads { table = FILE, .. }, but for its `scale`, which it only gives a default.
Signal read_table(const Section& section);

ScalarField scaled(const Signal& signal, const ScalarField& scale);

}  // namespace osier
