#include "core/parallel/device_lists.hpp"

#include "core/parallel/vector.hpp"

namespace osier {
namespace {

/// Shell's sort, which needs no room and is quick on what is in order already.
KOKKOS_INLINE_FUNCTION void sort_in_place(int* items, int count) {
  int gap = 1;
  while (gap < count / 3) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (int i = gap; i < count; ++i) {
      const int item = items[i];
      int j = i;
      for (; j >= gap && items[j - gap] > item; j -= gap) items[j] = items[j - gap];
      items[j] = item;
    }
  }
}

}  // namespace

int counts_to_offsets(const Array<int>& counts) {
  int total = 0;
  Kokkos::parallel_scan(
      "osier::lists::offsets", counts.size(),
      KOKKOS_LAMBDA(int i, int& sum, bool is_final) {
        const int count = counts(i);
        if (is_final) counts(i) = sum;
        sum += count;
      },
      total);
  return total;
}

DeviceLists places_of_keys(const Array<int>& keys, int count) {
  const auto offsets = zeros<int>("osier::lists::offsets", count + 1);
  const auto turns = uninitialized<int>("osier::lists::turns", keys.size());
  for_each(
      "osier::lists::count", length(keys), KOKKOS_LAMBDA(int i) {
        if (keys(i) >= 0) turns(i) = Kokkos::atomic_fetch_add(&offsets(keys(i)), 1);
      });
  const auto items = uninitialized<int>("osier::lists::items", counts_to_offsets(offsets));
  for_each(
      "osier::lists::fill", length(keys), KOKKOS_LAMBDA(int i) {
        if (keys(i) >= 0) items(offsets(keys(i)) + turns(i)) = i;
      });
  for_each(
      "osier::lists::sort", count, KOKKOS_LAMBDA(int key) {
        sort_in_place(items.data() + offsets(key), offsets(key + 1) - offsets(key));
      });
  return {offsets, items};
}

}  // namespace osier
