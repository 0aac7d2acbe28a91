#pragma once

#include "core/parallel/kokkos.hpp"

namespace osier {

/// Lists of indices, stored end to end in the execution space.
struct DeviceLists {
  Array<int> offsets;
  Array<int> items;

  template <class Visit>
  KOKKOS_INLINE_FUNCTION void for_items(int list, const Visit& visit) const {
    for (int i = offsets(list); i < offsets(list + 1); ++i) visit(items(i));
  }
};

/// For each key below `count`, the places where it stands. They rise, so that sums over them do not
/// depend on the threads. Negative keys are left out.
DeviceLists places_of_keys(const Array<int>& keys, int count);

/// Replaces each count by the sum of those before it, and returns the sum of all.
int counts_to_offsets(const Array<int>& counts);

}  // namespace osier
