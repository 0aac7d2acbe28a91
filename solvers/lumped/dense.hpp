#pragma once

#include <cstddef>
#include <vector>

// Linear algebra for a few unknowns on the host.

namespace osier {

using Numbers = std::vector<double>;

double dot(const Numbers& x, const Numbers& y);
/// y += a x
void add(Numbers& y, double a, const Numbers& x);

/// Gaussian elimination with partial pivoting, which passes over zeros.
class DenseLU {
 public:
  DenseLU() = default;
  explicit DenseLU(std::vector<Numbers> rows);

  bool is_singular() const { return pivots_.size() < rows_.size(); }
  Numbers solve(Numbers b) const;

 private:
  std::vector<Numbers> rows_;
  std::vector<std::size_t> pivots_;
};

/// The weights with which the columns come closest to the target. A column that adds next to
/// nothing to those before it gets none.
Numbers least_squares(std::vector<Numbers> columns, Numbers target);

/// Makes a symmetric matrix diagonal by Jacobi's rotations, and combines the vectors likewise.
void diagonalize(std::vector<Numbers>& matrix, std::vector<Numbers>& vectors);

}  // namespace osier
