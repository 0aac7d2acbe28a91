#include "solvers/linear/sparse_matrix.hpp"

#include <algorithm>
#include <numeric>

namespace osier {
namespace {

bool by_column(const SparseMatrix::Entry& a, const SparseMatrix::Entry& b) {
  return a.column < b.column;
}

void add_up_neighbours(SparseMatrix::Row& row) {
  size_t kept = 0;
  for (const auto& entry : row) {
    if (kept > 0 && row[kept - 1].column == entry.column) {
      row[kept - 1].value += entry.value;
    } else {
      row[kept++] = entry;
    }
  }
  row.resize(kept);
}

}  // namespace

void as_whole_vector(const Communicator& ranks, OwnRows& x,
                     const std::function<void(std::vector<double>&)>& work) {
  std::vector<double> whole(x.size);
  for (size_t i = 0; i < x.rows.size(); ++i) whole[x.rows[i]] = x.values[i];
  ranks.reduce(whole.data(), whole.size(), MPI_SUM);
  work(whole);
  ranks.broadcast(whole.data(), whole.size());
  for (size_t i = 0; i < x.rows.size(); ++i) x.values[i] = whole[x.rows[i]];
}

template <class T>
void SparseMatrix::add(const std::vector<int>& indices, const T* block) {
  const size_t n = indices.size();
  std::vector<size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](size_t a, size_t b) { return indices[a] < indices[b]; });
  Row added;
  Row sum;
  for (size_t i = 0; i < n; ++i) {
    added.clear();
    for (const size_t j : order) {
      if (block[j * n + i] != 0) added.push_back({indices[j], block[j * n + i]});
    }
    Row& row = rows_[indices[i]];
    sum.resize(row.size() + added.size());
    std::merge(row.begin(), row.end(), added.begin(), added.end(), sum.begin(), by_column);
    add_up_neighbours(sum);
    row = sum;
  }
}

template void SparseMatrix::add(const std::vector<int>&, const float*);
template void SparseMatrix::add(const std::vector<int>&, const double*);

void SparseMatrix::merge(Row& row) {
  std::sort(row.begin(), row.end(), by_column);
  add_up_neighbours(row);
}

}  // namespace osier
