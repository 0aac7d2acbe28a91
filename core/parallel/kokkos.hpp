#pragma once

#include <Kokkos_Core.hpp>
#include <string>
#include <type_traits>
#include <vector>

// Osier's conventions on top of Kokkos, and the only place that looks at its version.

namespace osier {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;

/// An array in the memory of the execution space. Copies share their entries.
template <class T>
using Array = Kokkos::View<T*>;

inline constexpr bool runs_on_host =
    std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>;

inline int concurrency() { return ExecutionSpace().concurrency(); }

/// The GPUs that this process sees.
inline int device_count() {
  int count = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  if (cudaGetDeviceCount(&count) != cudaSuccess) count = 0;
#elif defined(KOKKOS_ENABLE_HIP)
  if (hipGetDeviceCount(&count) != hipSuccess) count = 0;
#endif
  return count;
}

inline void initialize_kokkos(int threads, int device) {
  // Kokkos warns whenever threads are not pinned, which is the right default on a laptop.
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  if (!runs_on_host) settings.set_device_id(device);
  Kokkos::initialize(settings.set_num_threads(threads).set_disable_warnings(true));
#else
  Kokkos::InitArguments arguments;
  arguments.num_threads = threads;
  if (!runs_on_host) arguments.device_id = device;
  arguments.disable_warnings = true;
  Kokkos::initialize(arguments);
#endif
}

/// Names a stretch of work for profilers.
class ProfilingRegion {
 public:
  explicit ProfilingRegion(const char* name) { Kokkos::Profiling::pushRegion(name); }
  ~ProfilingRegion() { Kokkos::Profiling::popRegion(); }
  ProfilingRegion(const ProfilingRegion&) = delete;
  ProfilingRegion& operator=(const ProfilingRegion&) = delete;
};

template <class Body>
void for_each(const char* label, int begin, int end, const Body& body) {
  if (begin == end) return;
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Kokkos::IndexType<int>>(begin, end), body);
}

template <class Body>
void for_each(const char* label, int count, const Body& body) {
  for_each(label, 0, count, body);
}

/// For few tasks of unequal cost.
template <class Body>
void for_each_task(const char* label, int count, const Body& body) {
  using Policy = Kokkos::RangePolicy<Kokkos::IndexType<int>, Kokkos::Schedule<Kokkos::Dynamic>>;
  Kokkos::parallel_for(label, Policy(0, count, Kokkos::ChunkSize(1)), body);
}

template <class T>
int length(const Array<T>& array) {
  return static_cast<int>(array.size());
}

template <class T>
Array<T> slice(const Array<T>& array, size_t begin, size_t count) {
  return Kokkos::subview(array, std::make_pair(begin, begin + count));
}

template <class T>
Array<T> uninitialized(const std::string& label, size_t count) {
  return Array<T>(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), count);
}

/// Host memory that a GPU copies to and from at full speed. It never aliases an Array.
template <class T>
#if KOKKOS_VERSION >= 40000
using StagingArray = Kokkos::View<T*, Kokkos::SharedHostPinnedSpace>;
#elif defined(KOKKOS_ENABLE_CUDA)
using StagingArray = Kokkos::View<T*, Kokkos::CudaHostPinnedSpace>;
#else
using StagingArray = Kokkos::View<T*, Kokkos::HostSpace>;
#endif

/// Its label, like that of a loop on the host, begins with "osier::host::".
template <class T>
StagingArray<T> staging_array(const std::string& label, size_t count) {
  return StagingArray<T>(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), count);
}

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

template <class T>
void upload(const std::vector<T>& values, const Array<T>& array) {
  if (!values.empty()) Kokkos::deep_copy(array, HostSpan<const T>(values.data(), values.size()));
}

template <class T>
Array<T> to_device(const std::string& label, const std::vector<T>& values) {
  auto array = uninitialized<T>(label, values.size());
  upload(values, array);
  return array;
}

template <class T>
void download(const Array<T>& array, std::vector<T>& values) {
  if (!values.empty()) Kokkos::deep_copy(HostSpan<T>(values.data(), values.size()), array);
}

template <class T>
std::vector<T> to_host(const Array<T>& array) {
  std::vector<T> values(array.size());
  download(array, values);
  return values;
}

/// Calls `body` with the dimension as a compile-time constant.
template <class Body>
decltype(auto) with_dimension(int dim, const Body& body) {
  return dim == 2 ? body(std::integral_constant<int, 2>()) : body(std::integral_constant<int, 3>());
}

}  // namespace osier
