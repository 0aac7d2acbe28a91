#pragma once

#include "core/parallel/communicator.hpp"

namespace osier {

/// Those that share this rank's memory, itself included. Collective.
int ranks_on_machine(const Communicator& ranks);

/// The bytes that all ranks together could hold in equal shares, by what their machines have free
/// and by the limits on their processes. Infinite where the system does not tell. Collective.
double usable_memory(const Communicator& ranks);

}  // namespace osier
