#pragma once

#include "solvers/fsi/domain.hpp"

namespace osier {

/// Refuses a part of the mesh that lies over the fluid without sharing faces with it. Gives notice
/// of solids that overlap, and of one that the fluid cannot reach.
void check_bodies_are_apart(Domain& domain);

}  // namespace osier
