#include "core/parallel/host_loop.hpp"

#include <algorithm>
#include <cstdint>

#include "core/parallel/kokkos.hpp"

namespace osier {

void for_host_ranges(const char* label, int count,
                     const std::function<void(int begin, int end)>& body) {
  using Host = Kokkos::DefaultHostExecutionSpace;
  const std::int64_t pieces = std::min(count, 16 * Host().concurrency());
  const Kokkos::RangePolicy<Host, Kokkos::Schedule<Kokkos::Dynamic>> policy(0, pieces,
                                                                            Kokkos::ChunkSize(1));
  Kokkos::parallel_for(label, policy, [&](std::int64_t i) {
    body(static_cast<int>(i * count / pieces), static_cast<int>((i + 1) * count / pieces));
  });
  Host().fence();
}

}  // namespace osier
