#pragma once

#include <HYPRE_utilities.h>

#include <memory>

#include "solvers/linear/sparse_matrix.hpp"

struct hypre_ParCSRMatrix_struct;

namespace osier {

/// A rank's consecutive rows of a global vector or matrix.
struct RowRange {
  std::int64_t first = 0;
  int count = 0;
};

/// A sparse matrix in hypre's form, shared among the ranks by rows. Vectors hold a rank's own rows.
/// All functions but the accessors are collective.
class ParallelMatrix {
 public:
  using Values = std::vector<double>;

  /// The entries may lie in any rank's rows.
  ParallelMatrix(const Communicator& ranks, RowRange rows, RowRange columns, Triplets entries);

  /// P^T A P
  ParallelMatrix galerkin(const ParallelMatrix& P) const;

  /// y = a A x + b y
  void multiply(double a, const Values& x, double b, Values& y) const;
  /// y = A^T x
  void multiply_transposed(const Values& x, Values& y) const;

  RowRange rows() const;

  /// Calls `visit` with the global column and the value of each entry of an own row.
  void for_each_entry(int row, const std::function<void(std::int64_t, double&)>& visit);

  /// The part in the rank's own columns, which are counted from its first.
  struct Block {
    int size;
    const HYPRE_Int* offsets;
    const HYPRE_Int* columns;
    const double* values;
  };
  Block own_block() const;

 private:
  explicit ParallelMatrix(hypre_ParCSRMatrix_struct* matrix);

  std::shared_ptr<void> session_;
  std::shared_ptr<void> owner_;
  hypre_ParCSRMatrix_struct* matrix_ = nullptr;
};

}  // namespace osier
