#include "core/parallel/halo.hpp"

namespace osier {
namespace {

template <class T>
void pack(const Array<T>& x, const Array<int>& entries, T* buffer) {
  for_each(
      "osier::halo::pack", length(entries), KOKKOS_LAMBDA(int i) { buffer[i] = x(entries(i)); });
}

}  // namespace

Halo::Side::Side(const std::vector<std::vector<int>>& items_by_rank, int width) {
  std::vector<int> all;
  for (size_t rank = 0; rank < items_by_rank.size(); ++rank) {
    if (items_by_rank[rank].empty()) continue;
    for (const int item : items_by_rank[rank]) {
      for (int k = 0; k < width; ++k) all.push_back(item * width + k);
    }
    ranks.push_back(static_cast<int>(rank));
    offsets.push_back(static_cast<int>(all.size()));
  }
  entries = to_device("osier::halo::entries", all);
  buffer = Array<double>("osier::halo::buffer", all.size());
  host_buffer = Kokkos::create_mirror_view(Kokkos::HostSpace(), buffer);
}

Halo Halo::of_nodes(const Communicator& ranks, const LocalMesh& mesh, int cells, int width) {
  // A node is asked for as node k of a cell, which its owner is sure to hold.
  const int per_cell = nodes_per_cell(mesh.dim);
  std::vector<std::vector<std::int64_t>> requests(ranks.size());
  std::vector<std::vector<int>> ghosts(ranks.size());
  std::vector<bool> requested(mesh.nodes());
  for (int cell = 0; cell < cells; ++cell) {
    const int* nodes = mesh.nodes_of(cell);
    for (int k = 0; k < per_cell; ++k) {
      if (mesh.owns_node(nodes[k]) || requested[nodes[k]]) continue;
      requested[nodes[k]] = true;
      requests[mesh.node_owners[nodes[k]]].push_back(mesh.cell_ids[cell] * per_cell + k);
      ghosts[mesh.node_owners[nodes[k]]].push_back(nodes[k]);
    }
  }
  std::vector<std::vector<int>> owned;
  for (const auto& list : ranks.exchange(requests)) {
    auto& nodes = owned.emplace_back();
    for (const std::int64_t request : list) {
      const int cell = mesh.find_cell(request / per_cell);
      require(cell >= 0, "the owner of a node holds every cell at it");
      nodes.push_back(mesh.nodes_of(cell)[request % per_cell]);
    }
  }
  Halo halo(ranks);
  halo.owned_ = Side(owned, width);
  halo.ghosts_ = Side(ghosts, width);
  return halo;
}

Halo Halo::of_cells(const Communicator& ranks, const LocalMesh& mesh, int width) {
  std::vector<std::vector<std::int64_t>> requests(ranks.size());
  std::vector<std::vector<int>> ghosts(ranks.size());
  for (int cell = mesh.owned_cells; cell < mesh.cells(); ++cell) {
    requests[mesh.cell_owners[cell]].push_back(mesh.cell_ids[cell]);
    ghosts[mesh.cell_owners[cell]].push_back(cell);
  }
  std::vector<std::vector<int>> owned;
  for (const auto& list : ranks.exchange(requests)) {
    auto& cells = owned.emplace_back();
    for (const std::int64_t id : list) cells.push_back(mesh.find_cell(id));
  }
  Halo halo(ranks);
  halo.owned_ = Side(owned, width);
  halo.ghosts_ = Side(ghosts, width);
  return halo;
}

template <class T>
void Halo::transmit(const Array<T>& x, const Side& from, const Side& to) const {
  if (from.ranks.empty() && to.ranks.empty()) return;
  constexpr int tag = 0;
  std::vector<MPI_Request> requests(from.ranks.size() + to.ranks.size());
  MPI_Request* request = requests.data();
  for (size_t i = 0; i < to.ranks.size(); ++i) {
    MPI_Irecv(reinterpret_cast<T*>(to.host_buffer.data()) + to.offsets[i],
              to.offsets[i + 1] - to.offsets[i], mpi_type<T>(), to.ranks[i], tag, ranks_.handle(),
              request++);
  }
  pack(x, from.entries, reinterpret_cast<T*>(from.buffer.data()));
  Kokkos::deep_copy(from.host_buffer, from.buffer);
  for (size_t i = 0; i < from.ranks.size(); ++i) {
    MPI_Isend(reinterpret_cast<T*>(from.host_buffer.data()) + from.offsets[i],
              from.offsets[i + 1] - from.offsets[i], mpi_type<T>(), from.ranks[i], tag,
              ranks_.handle(), request++);
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  Kokkos::deep_copy(to.buffer, to.host_buffer);
}

template <class T>
void Halo::fill_ghosts(const Array<T>& x) const {
  transmit(x, owned_, ghosts_);
  const auto entries = ghosts_.entries;
  const auto* received = reinterpret_cast<const T*>(ghosts_.buffer.data());
  for_each(
      "osier::halo::fill", length(entries), KOKKOS_LAMBDA(int i) { x(entries(i)) = received[i]; });
}

template <class T>
void Halo::clear_ghosts(const Array<T>& x) const {
  const auto entries = ghosts_.entries;
  for_each(
      "osier::halo::clear", length(entries), KOKKOS_LAMBDA(int i) { x(entries(i)) = 0; });
}

template <class T>
void Halo::add_to_owners(const Array<T>& x) const {
  transmit(x, ghosts_, owned_);
  const auto entries = owned_.entries;
  const auto* received = reinterpret_cast<const T*>(owned_.buffer.data());
  // Several ranks may add to one entry; taking them in turn keeps the sum repeatable.
  for (size_t k = 0; k < owned_.ranks.size(); ++k) {
    for_each(
        "osier::halo::add", owned_.offsets[k], owned_.offsets[k + 1],
        KOKKOS_LAMBDA(int i) { x(entries(i)) += received[i]; });
  }
  clear_ghosts(x);
}

template void Halo::fill_ghosts(const Array<float>&) const;
template void Halo::fill_ghosts(const Array<double>&) const;
template void Halo::clear_ghosts(const Array<float>&) const;
template void Halo::clear_ghosts(const Array<double>&) const;
template void Halo::add_to_owners(const Array<float>&) const;
template void Halo::add_to_owners(const Array<double>&) const;

}  // namespace osier
