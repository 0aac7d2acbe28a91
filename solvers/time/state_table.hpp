#pragma once

#include <vector>

#include "core/io/archive.hpp"
#include "solvers/discrete/level.hpp"

namespace osier {

/// The domain's coarse cells in the order of the mesh file.
std::vector<int> in_file_order(const Domain& domain);

/// A state as a table that does not depend on the ranks: a row for each coarse cell, laid out as a
/// vector over the lattice of its nodes and over its descendants. One of the ranks that own these
/// keeps the row. All functions are collective.
class StateTable {
 public:
  explicit StateTable(const Level& level);

  std::vector<double> rows_of(const Vector& x) const;
  Vector vector_of(const std::vector<double>& rows) const;

  TableShape shape{};

 private:
  const Level& level_;
  /// By the rank that keeps their rows: entries of this rank's vectors.
  std::vector<std::vector<int>> entries_;
  /// By the rank that has the values: their places in this rank's rows.
  std::vector<std::vector<std::int64_t>> places_;
};

}  // namespace osier
