#pragma once

#include "solvers/fsi/domain.hpp"

namespace osier {

/// Marks the faces of the periodic entries and of the groups that repeat them, and notes in the
/// domain how they lie to each other. Groups that do not match are bad input.
void bind_seams(Domain& domain, FaceConditions& conditions);

}  // namespace osier
