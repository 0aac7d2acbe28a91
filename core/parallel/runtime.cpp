#include "core/parallel/runtime.hpp"

#include <fmt/core.h>
#include <mpi.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "core/parallel/kokkos.hpp"
#include "core/parallel/memory.hpp"

namespace osier {
namespace {

/// Without a launcher Open MPI would start a daemon and probe for networks, which takes longer
/// than a small solve.
void trim_mpi_start_up_if_alone() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (std::getenv(name) != nullptr) return;
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Lone processes would all use one temporary folder, which one removes while another starts.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

/// OMP_NUM_THREADS if it is set, else this rank's share of the machine.
int choose_threads() {
  const int ranks_here = ranks_on_machine(Communicator());
  if (const char* text = std::getenv("OMP_NUM_THREADS")) {
    const long asked = std::strtol(text, nullptr, 10);
    if (asked > 0) return static_cast<int>(asked);
  }
  int threads = static_cast<int>(std::thread::hardware_concurrency()) / ranks_here;
  cpu_set_t allowed;
  // With OMP_PROC_BIND this thread is already pinned, and its mask says nothing of the others.
  if (std::getenv("OMP_PROC_BIND") == nullptr &&
      sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    threads = std::min(threads, CPU_COUNT(&allowed));
  }
  return std::max(threads, 1);
}

}  // namespace

Runtime::Runtime() {
  trim_mpi_start_up_if_alone();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  initialize_kokkos(choose_threads());
}

Runtime::~Runtime() {
  Kokkos::finalize();
  MPI_Finalize();
}

std::string Runtime::backend() { return ExecutionSpace::name(); }

std::string Runtime::kokkos_version() {
  return fmt::format("{}.{}.{}", KOKKOS_VERSION / 10000, KOKKOS_VERSION / 100 % 100,
                     KOKKOS_VERSION % 100);
}

int Runtime::host_threads() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

std::int64_t Runtime::peak_memory_bytes() {
  // Linux's getrusage also counts what the process held before it became this program.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (std::int64_t kib = 0; word == "VmHWM:" && status >> kib) return kib * 1024;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::int64_t>(usage.ru_maxrss) * 1024;
}

}  // namespace osier
