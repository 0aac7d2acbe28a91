#pragma once

#include <cstdint>
#include <vector>

namespace osier {

/// One rank's entries of a global matrix. Entries at the same place add up.
struct Triplets {
  std::int64_t size = 0;
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> columns;
  std::vector<double> values;

  void add(std::int64_t row, std::int64_t column, double value) {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  }
};

/// A factorisation that all ranks call together.
class SparseFactors {
 public:
  virtual ~SparseFactors() = default;
  virtual void factor(Triplets matrix) = 0;
  /// Replaces the whole right-hand side by the solution, on the root.
  virtual void solve(std::vector<double>& x) = 0;
};

/// A matrix on the host that grows by dense blocks.
class SparseMatrix {
 public:
  struct Entry {
    int column;
    double value;
  };
  using Row = std::vector<Entry>;

  explicit SparseMatrix(int size) : rows_(size) {}

  /// Adds the nonzero entries of a square block, given column by column, at the listed indices.
  template <class T>
  void add(const std::vector<int>& indices, const T* block);

  /// Sorts a row's entries by column and adds up those that share one.
  static void merge(Row& row);

  std::vector<Row>& rows() { return rows_; }

 private:
  std::vector<Row> rows_;
};

}  // namespace osier
