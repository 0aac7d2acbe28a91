#pragma once

#include <functional>

#include "kernels/patch/patch_tables.hpp"

namespace osier {

/// Additive Schwarz on small patches of cells: the sum of R^T W (R A R^T)^-1 R, where R picks a
/// patch's unknowns and W divides by their multiplicity. The inverses are stored, so that applying
/// them is a stream of fused multiply-adds.
class PatchInverses {
 public:
  /// Writes the cell matrices of A for a list of batches, as `form_matrices` does.
  using CellMatrices = std::function<void(const Array<int>& batches, const CycleVector& out)>;

  PatchInverses(const Batches& cells, PatchTables tables);

  /// Returns a cell of a patch whose matrix is singular, or -1.
  int build(const CellMatrices& cell_matrices);

  /// y += factor M x. Reads and writes ghost entries.
  void add_product(double factor, const CycleVector& x, const CycleVector& y) const;

 private:
  const Batches& cells_;
  PatchTables tables_;
  CycleVector inverses_;
};

}  // namespace osier
