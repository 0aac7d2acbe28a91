#pragma once

#include <cstdint>
#include <string>

namespace osier {

/// Keeps MPI and Kokkos running. A program holds one for as long as it uses Osier.
class Runtime {
 public:
  Runtime();
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  /// "OpenMP", "Serial", "Cuda", ...
  static std::string backend();
  static std::string kokkos_version();
  static int host_threads();
  /// Peak resident memory of this process.
  static std::int64_t peak_memory_bytes();
};

}  // namespace osier
