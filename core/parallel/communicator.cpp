#include "core/parallel/communicator.hpp"

#include <limits>

namespace osier {
namespace {

int message_size(size_t count) {
  require(count <= std::numeric_limits<int>::max(), "a message has under 2^31 entries");
  return static_cast<int>(count);
}

}  // namespace

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle_, &rank_);
  MPI_Comm_size(handle_, &size_);
}

std::int64_t Communicator::sum_before(std::int64_t value) const {
  std::int64_t through_here = 0;
  MPI_Scan(&value, &through_here, 1, MPI_INT64_T, MPI_SUM, handle_);
  return through_here - value;
}

int Communicator::rank_of_min(double value) const {
  struct {
    double value;
    int rank;
  } smallest{value, rank_};
  MPI_Allreduce(MPI_IN_PLACE, &smallest, 1, MPI_DOUBLE_INT, MPI_MINLOC, handle_);
  return smallest.rank;
}

std::string Communicator::describe_min(double value,
                                       const std::function<std::string()>& describe) const {
  const int holder = rank_of_min(value);
  std::string text = holder == rank_ ? describe() : std::string();
  broadcast(text, holder);
  return text;
}

void Communicator::broadcast(std::string& text, int root) const {
  int length = static_cast<int>(text.size());
  broadcast(&length, 1, root);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, root, handle_);
}

template <class T>
std::vector<std::vector<T>> Communicator::exchange(std::vector<std::vector<T>> outgoing) const {
  std::vector<std::int64_t> counts;
  counts.reserve(size_);
  for (const auto& list : outgoing) counts.push_back(static_cast<std::int64_t>(list.size()));
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT64_T, counts.data(), 1, MPI_INT64_T, handle_);
  std::vector<std::vector<T>> incoming(size_);
  incoming[rank_] = std::move(outgoing[rank_]);
  constexpr int tag = 1;
  std::vector<MPI_Request> requests;
  for (int other = 0; other < size_; ++other) {
    if (other == rank_) continue;
    if (const int count = message_size(counts[other]); count > 0) {
      incoming[other].resize(count);
      MPI_Irecv(incoming[other].data(), count, mpi_type<T>(), other, tag, handle_,
                &requests.emplace_back());
    }
    if (const int count = message_size(outgoing[other].size()); count > 0) {
      MPI_Isend(outgoing[other].data(), count, mpi_type<T>(), other, tag, handle_,
                &requests.emplace_back());
    }
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

template std::vector<std::vector<double>> Communicator::exchange(
    std::vector<std::vector<double>>) const;
template std::vector<std::vector<std::int64_t>> Communicator::exchange(
    std::vector<std::vector<std::int64_t>>) const;

void Communicator::share_errors(const std::function<void()>& work) const {
  int fault = 0;
  std::string message;
  try {
    work();
  } catch (const Error& error) {
    fault = static_cast<int>(error.fault());
    message = error.what();
  }
  if (max(fault) == 0) return;
  const int first = rank_of_min(fault != 0 ? 0 : 1);
  broadcast(&fault, 1, first);
  broadcast(message, first);
  throw Error(static_cast<Fault>(fault), message);
}

}  // namespace osier
