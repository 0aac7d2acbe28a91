#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <type_traits>
#include <vector>

#include "core/error.hpp"

namespace osier {

template <class T>
MPI_Datatype mpi_type() {
  if constexpr (std::is_same_v<T, double>) {
    return MPI_DOUBLE;
  } else if constexpr (std::is_same_v<T, float>) {
    return MPI_FLOAT;
  } else if constexpr (std::is_same_v<T, int>) {
    return MPI_INT;
  } else {
    static_assert(std::is_same_v<T, std::int64_t>);
    return MPI_INT64_T;
  }
}

/// The collective operations that Osier needs, on a communicator that it does not own.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  template <class T>
  T sum(T value) const {
    reduce(&value, 1, MPI_SUM);
    return value;
  }

  template <class T>
  T max(T value) const {
    reduce(&value, 1, MPI_MAX);
    return value;
  }

  template <class T>
  T min(T value) const {
    reduce(&value, 1, MPI_MIN);
    return value;
  }

  /// Combines in place, with the result on every rank.
  template <class T>
  void reduce(T* values, size_t count, MPI_Op operation) const {
    if (size_ == 1) return;
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), mpi_type<T>(), operation, handle_);
  }

  /// The sum over the ranks before this one.
  std::int64_t sum_before(std::int64_t value) const;

  /// What `describe` says on the lowest rank that holds the smallest value.
  std::string describe_min(double value, const std::function<std::string()>& describe) const;

  template <class T>
  void broadcast(T* values, size_t count, int root = 0) const {
    MPI_Bcast(values, static_cast<int>(count), mpi_type<T>(), root, handle_);
  }

  void broadcast(std::string& text, int root = 0) const;

  /// Every rank's values, end to end on the root.
  template <class T>
  std::vector<T> gather(const std::vector<T>& values) const {
    const int count = static_cast<int>(values.size());
    const std::vector<int> counts = counts_on_root(count);
    const std::vector<int> offsets = offsets_of(counts);
    std::vector<T> all(offsets.back());
    MPI_Gatherv(values.data(), count, mpi_type<T>(), all.data(), counts.data(), offsets.data(),
                mpi_type<T>(), 0, handle_);
    return all;
  }

  /// The inverse: the next `size` of the root's values.
  template <class T>
  std::vector<T> scatter(const std::vector<T>& all, size_t size) const {
    const int count = static_cast<int>(size);
    const std::vector<int> counts = counts_on_root(count);
    std::vector<T> values(size);
    MPI_Scatterv(all.data(), counts.data(), offsets_of(counts).data(), mpi_type<T>(), values.data(),
                 count, mpi_type<T>(), 0, handle_);
    return values;
  }

  template <class T>
  std::vector<T> gather_everywhere(const std::vector<T>& values) const {
    std::vector<T> all = gather(values);
    all.resize(max(static_cast<std::int64_t>(all.size())));
    broadcast(all.data(), all.size());
    return all;
  }

  /// Sends list r to rank r, and returns the list that each rank sent here.
  template <class T>
  std::vector<std::vector<T>> exchange(std::vector<std::vector<T>> outgoing) const;

  /// Runs work without communication that may fail on some ranks only, and throws the first
  /// rank's Error on all. Every Error that leaves a collective function is thrown on all ranks.
  void share_errors(const std::function<void()>& work) const;

 private:
  int rank_of_min(double value) const;

  std::vector<int> counts_on_root(int count) const {
    std::vector<int> counts(size_);
    MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, handle_);
    return counts;
  }

  static std::vector<int> offsets_of(const std::vector<int>& counts) {
    std::vector<int> offsets(counts.size() + 1);
    std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
    return offsets;
  }

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace osier
