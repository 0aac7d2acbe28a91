#include "solvers/lumped/dense.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace osier {

double dot(const Numbers& x, const Numbers& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

void add(Numbers& y, double a, const Numbers& x) {
  for (size_t i = 0; i < x.size(); ++i) y[i] += a * x[i];
}

DenseLU::DenseLU(std::vector<Numbers> rows) : rows_(std::move(rows)) {
  const size_t n = rows_.size();
  for (size_t k = 0; k < n; ++k) {
    size_t pivot = k;
    for (size_t i = k + 1; i < n; ++i) {
      if (std::abs(rows_[i][k]) > std::abs(rows_[pivot][k])) pivot = i;
    }
    if (rows_[pivot][k] == 0) return;
    pivots_.push_back(pivot);
    std::swap(rows_[k], rows_[pivot]);
    for (size_t i = k + 1; i < n; ++i) {
      if (rows_[i][k] == 0) continue;
      const double factor = rows_[i][k] /= rows_[k][k];
      for (size_t j = k + 1; j < n; ++j) rows_[i][j] -= factor * rows_[k][j];
    }
  }
}

Numbers DenseLU::solve(Numbers b) const {
  for (size_t k = 0; k < pivots_.size(); ++k) std::swap(b[k], b[pivots_[k]]);
  for (size_t i = 0; i < b.size(); ++i) {
    for (size_t j = 0; j < i; ++j) b[i] -= rows_[i][j] * b[j];
  }
  for (size_t i = b.size(); i-- > 0;) {
    for (size_t j = i + 1; j < b.size(); ++j) b[i] -= rows_[i][j] * b[j];
    b[i] /= rows_[i][i];
  }
  return b;
}

Numbers least_squares(std::vector<Numbers> columns, Numbers target) {
  // Modified Gram-Schmidt, with the target as a last column.
  const size_t n = columns.size();
  Numbers squares;
  for (const Numbers& column : columns) squares.push_back(dot(column, column));
  columns.push_back(std::move(target));
  std::vector<Numbers> parts(n, Numbers(n + 1));
  for (size_t k = 0; k < n; ++k) {
    const double square = dot(columns[k], columns[k]);
    if (!(square > 1e-14 * squares[k])) continue;
    for (size_t j = k + 1; j <= n; ++j) {
      parts[k][j] = dot(columns[k], columns[j]) / square;
      add(columns[j], -parts[k][j], columns[k]);
    }
  }
  Numbers weights(n);
  for (size_t k = n; k-- > 0;) weights[k] = parts[k][n] - dot(weights, parts[k]);
  return weights;
}

void diagonalize(std::vector<Numbers>& matrix, std::vector<Numbers>& vectors) {
  for (bool has_turned = true; std::exchange(has_turned, false);) {
    for (size_t p = 0; p < matrix.size(); ++p) {
      for (size_t q = 0; q < p; ++q) {
        const double off = matrix[p][q];
        if (!(std::abs(off) > 1e-14 * (std::abs(matrix[p][p]) + std::abs(matrix[q][q])))) continue;
        const double angle = std::atan(2 * off / (matrix[p][p] - matrix[q][q])) / 2;
        const auto turn = [c = std::cos(angle), s = std::sin(angle)](double& x, double& y) {
          x = c * x + s * std::exchange(y, c * y - s * x);
        };
        for (Numbers& row : matrix) turn(row[p], row[q]);
        for (std::vector<Numbers>* rows : {&matrix, &vectors}) {
          for (size_t j = 0; j < (*rows)[p].size(); ++j) turn((*rows)[p][j], (*rows)[q][j]);
        }
        has_turned = true;
      }
    }
  }
}

}  // namespace osier
