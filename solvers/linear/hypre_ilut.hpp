#pragma once

#include <memory>

#include "core/parallel/communicator.hpp"
#include "solvers/linear/sparse_matrix.hpp"

namespace osier {

/// hypre's threshold ILU, dropping so little that one or two GMRES steps solve the system. The
/// matrix is gathered on the root and eliminated in the given order, without pivoting.
std::unique_ptr<SparseFactors> make_hypre_ilut(const Communicator& ranks);

std::string hypre_version();

}  // namespace osier
