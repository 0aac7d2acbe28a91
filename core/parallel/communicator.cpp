#include "core/parallel/communicator.hpp"

namespace osier {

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

void Communicator::broadcast(std::string& text, int root) const {
  int length = static_cast<int>(text.size());
  broadcast(&length, 1, root);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, root, handle_);
}

std::vector<std::vector<std::int64_t>> Communicator::exchange(
    const std::vector<std::vector<std::int64_t>>& outgoing) const {
  std::vector<int> send_counts;
  std::vector<std::int64_t> sent;
  for (const auto& list : outgoing) {
    send_counts.push_back(static_cast<int>(list.size()));
    sent.insert(sent.end(), list.begin(), list.end());
  }
  std::vector<int> receive_counts(size_);
  MPI_Alltoall(send_counts.data(), 1, MPI_INT, receive_counts.data(), 1, MPI_INT, handle_);
  const auto offsets = offsets_of(receive_counts);
  std::vector<std::int64_t> received(offsets.back());
  MPI_Alltoallv(sent.data(), send_counts.data(), offsets_of(send_counts).data(), MPI_INT64_T,
                received.data(), receive_counts.data(), offsets.data(), MPI_INT64_T, handle_);
  std::vector<std::vector<std::int64_t>> incoming(size_);
  for (int rank = 0; rank < size_; ++rank) {
    incoming[rank].assign(received.begin() + offsets[rank], received.begin() + offsets[rank + 1]);
  }
  return incoming;
}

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
