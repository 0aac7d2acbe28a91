// A Kokkos tool that makes a CPU's arrays as unreachable as a GPU's. Outside kernels and copies the
// main thread may not touch their pages, so a missing copy to or from the host is a segmentation
// fault. It needs a processor with memory protection keys. Pages that an array shares with its
// header or with other allocations stay open.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

struct GuardedSpace {
  char name[64];
};

constexpr int no_keys_status = 77;

int key = -1;
/// Kernels and copies that are under way.
int openings = 0;

bool is_on_device(std::string_view label) {
  return label.rfind("osier::", 0) == 0 && label.rfind("osier::host::", 0) != 0;
}

void change_openings(int by) {
  openings += by;
  pkey_set(key, openings > 0 ? 0 : PKEY_DISABLE_ACCESS);
}

void assign_pages(const char* label, const void* address, std::uint64_t size, int to_key) {
  if (!is_on_device(label)) return;
  constexpr std::uintptr_t header = 512;
  const auto page = static_cast<std::uintptr_t>(getpagesize());
  const auto start = reinterpret_cast<std::uintptr_t>(address);
  const std::uintptr_t first = (start + header + page - 1) / page * page;
  const std::uintptr_t end = (start + size) / page * page;
  if (first >= end) return;
  char* const pages = static_cast<char*>(const_cast<void*>(address)) + (first - start);
  if (pkey_mprotect(pages, end - first, PROT_READ | PROT_WRITE, to_key) == 0) return;
  std::perror("array_guard");
  std::abort();
}

void begin_kernel(const char* label, std::uint64_t* id) {
  *id = std::string_view(label).rfind("osier::host::", 0) == 0 ? 0 : 1;
  change_openings(static_cast<int>(*id));
}

}  // namespace

extern "C" {

void kokkosp_init_library(int /*order*/, std::uint64_t /*version*/, std::uint32_t /*devices*/,
                          void* /*device_list*/) {
  key = pkey_alloc(0, 0);
  if (key < 0) {
    std::perror("array_guard needs memory protection keys");
    std::_Exit(no_keys_status);
  }
#pragma omp parallel
  pkey_set(key, 0);
  change_openings(0);
}

void kokkosp_allocate_data(GuardedSpace /*space*/, const char* label, const void* address,
                           std::uint64_t size) {
  assign_pages(label, address, size, key);
}

void kokkosp_deallocate_data(GuardedSpace /*space*/, const char* label, const void* address,
                             std::uint64_t size) {
  assign_pages(label, address, size, 0);
}

void kokkosp_begin_parallel_for(const char* label, std::uint32_t /*device*/, std::uint64_t* id) {
  begin_kernel(label, id);
}
void kokkosp_end_parallel_for(std::uint64_t id) { change_openings(-static_cast<int>(id)); }

void kokkosp_begin_parallel_reduce(const char* label, std::uint32_t /*device*/, std::uint64_t* id) {
  begin_kernel(label, id);
}
void kokkosp_end_parallel_reduce(std::uint64_t id) { change_openings(-static_cast<int>(id)); }

void kokkosp_begin_parallel_scan(const char* label, std::uint32_t /*device*/, std::uint64_t* id) {
  begin_kernel(label, id);
}
void kokkosp_end_parallel_scan(std::uint64_t id) { change_openings(-static_cast<int>(id)); }

void kokkosp_begin_deep_copy(GuardedSpace /*to*/, const char* /*to_label*/, const void* /*to_data*/,
                             GuardedSpace /*from*/, const char* /*from_label*/,
                             const void* /*from_data*/, std::uint64_t /*size*/) {
  change_openings(1);
}
void kokkosp_end_deep_copy() { change_openings(-1); }

}  // extern "C"
