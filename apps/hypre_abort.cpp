// hypre answers a failed allocation by aborting MPI, with no message and the status 255. MPI's
// profiling interface lets the program see that call first.

#include <HYPRE_utilities.h>
#include <mpi.h>

#include <cstdio>

#include "core/error.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int MPI_Abort(MPI_Comm comm, int errorcode) {
  if (errorcode != -1 || HYPRE_CheckError(HYPRE_GetError(), HYPRE_ERROR_MEMORY) == 0) {
    return PMPI_Abort(comm, errorcode);
  }
  std::fputs("osier: out of memory, in hypre. Use fewer cells, or more machines.\n", stderr);
  return PMPI_Abort(comm, static_cast<int>(osier::Fault::system));
}
