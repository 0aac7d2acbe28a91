#include "solvers/linear/parallel_matrix.hpp"

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <_hypre_parcsr_mv.h>

#include <limits>
#include <new>

#include "solvers/linear/hypre_session.hpp"

namespace osier {
namespace {

/// Lends hypre the entries of a vector.
Owner<hypre_ParVector*> lend(MPI_Comm ranks, HYPRE_BigInt size, HYPRE_BigInt* range,
                             const std::vector<double>& values) {
  hypre_ParVector* const vector = hypre_ParVectorCreate(ranks, size, range);
  hypre_Vector* const own = hypre_ParVectorLocalVector(vector);
  hypre_VectorData(own) = const_cast<double*>(values.data());
  hypre_VectorOwnsData(own) = values.empty() ? 1 : 0;
  hypre_ParVectorInitialize(vector);
  return {vector, hypre_ParVectorDestroy};
}

Owner<hypre_ParVector*> by_rows(hypre_ParCSRMatrix* A, const std::vector<double>& values) {
  return lend(hypre_ParCSRMatrixComm(A), hypre_ParCSRMatrixGlobalNumRows(A),
              hypre_ParCSRMatrixRowStarts(A), values);
}

Owner<hypre_ParVector*> by_columns(hypre_ParCSRMatrix* A, const std::vector<double>& values) {
  return lend(hypre_ParCSRMatrixComm(A), hypre_ParCSRMatrixGlobalNumCols(A),
              hypre_ParCSRMatrixColStarts(A), values);
}

void check_hypre() {
  const HYPRE_Int error = HYPRE_GetError();
  HYPRE_ClearAllErrors();
  if ((error & HYPRE_ERROR_MEMORY) != 0) throw std::bad_alloc();
  require(error == 0, "hypre accepts the matrix");
}

}  // namespace

ParallelMatrix::ParallelMatrix(const Communicator& ranks, RowRange rows, RowRange columns,
                               Triplets entries)
    : session_(use_hypre()) {
  if (ranks.max(rows.first + rows.count) > std::numeric_limits<HYPRE_BigInt>::max()) {
    throw input_error("the mesh file is too fine for a hypre with 32-bit indices.");
  }
  const auto big = [](std::int64_t index) { return static_cast<HYPRE_BigInt>(index); };
  HYPRE_IJMatrix matrix = nullptr;
  HYPRE_IJMatrixCreate(ranks.handle(), big(rows.first), big(rows.first + rows.count - 1),
                       big(columns.first), big(columns.first + columns.count - 1), &matrix);
  owner_ = Owner<HYPRE_IJMatrix>(matrix, HYPRE_IJMatrixDestroy);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  std::vector<HYPRE_Int> sizes(rows.count);
  for (const std::int64_t row : entries.rows) {
    if (row >= rows.first && row < rows.first + rows.count) ++sizes[row - rows.first];
  }
  HYPRE_IJMatrixSetRowSizes(matrix, sizes.data());
  HYPRE_IJMatrixInitialize(matrix);
  std::vector<HYPRE_BigInt> run;
  for (size_t k = 0; k < entries.rows.size(); k += run.size()) {
    const HYPRE_BigInt row = big(entries.rows[k]);
    run.clear();
    for (size_t i = k; i < entries.rows.size() && entries.rows[i] == row; ++i) {
      run.push_back(big(entries.columns[i]));
    }
    auto count = static_cast<HYPRE_Int>(run.size());
    HYPRE_IJMatrixAddToValues(matrix, 1, &count, &row, run.data(), &entries.values[k]);
  }
  entries = Triplets();
  HYPRE_IJMatrixAssemble(matrix);
  HYPRE_IJMatrixGetObject(matrix, reinterpret_cast<void**>(&matrix_));
  // hypre's triple product takes this for granted.
  if (hypre_ParCSRMatrixCommPkg(matrix_) == nullptr) hypre_MatvecCommPkgCreate(matrix_);
  check_hypre();
}

ParallelMatrix::ParallelMatrix(hypre_ParCSRMatrix* matrix)
    : session_(use_hypre()),
      owner_(Owner<hypre_ParCSRMatrix*>(matrix, hypre_ParCSRMatrixDestroy)),
      matrix_(matrix) {
  check_hypre();
}

ParallelMatrix ParallelMatrix::galerkin(const ParallelMatrix& P) const {
  return ParallelMatrix(hypre_ParCSRMatrixRAP(P.matrix_, matrix_, P.matrix_));
}

void ParallelMatrix::multiply(double a, const Values& x, double b, Values& y) const {
  hypre_ParCSRMatrixMatvec(a, matrix_, by_columns(matrix_, x).get(), b, by_rows(matrix_, y).get());
}

void ParallelMatrix::multiply_transposed(const Values& x, Values& y) const {
  hypre_ParCSRMatrixMatvecT(1, matrix_, by_rows(matrix_, x).get(), 0, by_columns(matrix_, y).get());
}

RowRange ParallelMatrix::rows() const {
  return {hypre_ParCSRMatrixFirstRowIndex(matrix_),
          static_cast<int>(hypre_ParCSRMatrixNumRows(matrix_))};
}

void ParallelMatrix::for_each_entry(int row,
                                    const std::function<void(std::int64_t, double&)>& visit) {
  for (hypre_CSRMatrix* part : {hypre_ParCSRMatrixDiag(matrix_), hypre_ParCSRMatrixOffd(matrix_)}) {
    for (HYPRE_Int k = hypre_CSRMatrixI(part)[row]; k < hypre_CSRMatrixI(part)[row + 1]; ++k) {
      const HYPRE_Int column = hypre_CSRMatrixJ(part)[k];
      visit(part == hypre_ParCSRMatrixDiag(matrix_)
                ? hypre_ParCSRMatrixFirstColDiag(matrix_) + column
                : hypre_ParCSRMatrixColMapOffd(matrix_)[column],
            hypre_CSRMatrixData(part)[k]);
    }
  }
}

ParallelMatrix::Block ParallelMatrix::own_block() const {
  const hypre_CSRMatrix* const own = hypre_ParCSRMatrixDiag(matrix_);
  return {static_cast<int>(hypre_CSRMatrixNumRows(own)), hypre_CSRMatrixI(own),
          hypre_CSRMatrixJ(own), hypre_CSRMatrixData(own)};
}

}  // namespace osier
