#include "core/mesh/migration.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <set>
#include <unordered_map>

#include "core/mesh/ordering.hpp"

namespace osier {
namespace {

struct TravellingNode {
  /// From the lowest cell at the node, and its number there.
  std::int64_t name = std::numeric_limits<std::int64_t>::max();
  std::int64_t owner = std::numeric_limits<std::int64_t>::max();
  Point position{};
};

struct TravellingCell {
  std::int64_t id;
  std::int64_t sender;
  TravellingNode nodes[nodes_per_cell(3)];
};

/// Only what is said of the owned cells' nodes is complete, since all cells at these are here.
std::vector<TravellingNode> describe_nodes(const LocalMesh& mesh, const std::vector<int>& owners) {
  std::vector<TravellingNode> nodes(mesh.nodes());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const std::int64_t id = mesh.cell_ids[cell];
    for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
      TravellingNode& node = nodes[mesh.nodes_of(cell)[k]];
      node = {std::min(node.name, id * nodes_per_cell(mesh.dim) + k),
              std::min<std::int64_t>(node.owner, owners[id]), mesh.points[mesh.nodes_of(cell)[k]]};
    }
  }
  return nodes;
}

/// Each cell goes to its own new owner and to those of the cells that touch it.
std::vector<TravellingCell> send_cells(const Communicator& ranks, const LocalMesh& mesh,
                                       const std::vector<int>& owners) {
  constexpr size_t words = sizeof(TravellingCell) / sizeof(std::int64_t);
  const std::vector<TravellingNode> nodes = describe_nodes(mesh, owners);
  const Lists cells_at = cells_at_nodes(mesh);
  std::vector<std::vector<std::int64_t>> outgoing(ranks.size());
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    TravellingCell record{mesh.cell_ids[cell], mesh.rank, {}};
    std::set<int> receivers;
    for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
      const int node = mesh.nodes_of(cell)[k];
      record.nodes[k] = nodes[node];
      for (const int other : cells_at[node]) receivers.insert(owners[mesh.cell_ids[other]]);
    }
    for (const int rank : receivers) {
      outgoing[rank].resize(outgoing[rank].size() + words);
      std::memcpy(&outgoing[rank][outgoing[rank].size() - words], &record, sizeof(record));
    }
  }
  std::vector<TravellingCell> received;
  for (const auto& message : ranks.exchange(std::move(outgoing))) {
    for (size_t i = 0; i < message.size(); i += words) {
      std::memcpy(static_cast<void*>(&received.emplace_back()), &message[i],
                  sizeof(TravellingCell));
    }
  }
  return received;
}

}  // namespace

std::vector<int> choose_owners(const Communicator& ranks, const LocalMesh& mesh, int parts,
                               const std::function<int(int)>& weight) {
  // A row for each cell: its id and weight, and for each face a neighbour's id and the cut's cost.
  const int faces = faces_per_cell(mesh.dim);
  const size_t width = 2 + 2 * faces;
  const auto neighbours = face_neighbours(mesh);
  std::vector<int> rows;
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    rows.insert(rows.end(), {static_cast<int>(mesh.cell_ids[cell]), weight(cell)});
    for (int face = 0; face < faces; ++face) {
      const int other = neighbours[cell][face];
      rows.push_back(other < 0 ? -1 : static_cast<int>(mesh.cell_ids[other]));
      rows.push_back(other < 0 ? 0 : cut_cost(mesh, cell, other));
    }
  }
  rows = ranks.gather(rows);
  std::vector<int> owners(ranks.sum(mesh.owned_cells));
  if (ranks.is_root()) {
    std::vector<const int*> by_id(owners.size());
    for (size_t i = 0; i < rows.size(); i += width) by_id[rows[i]] = &rows[i];
    CellGraph graph;
    for (const int* row : by_id) {
      for (size_t i = 2; i < width; i += 2) {
        if (row[i] >= 0) graph.add_edge(row[i], row[i + 1]);
      }
      graph.finish_cell(row[1]);
    }
    owners = partition(graph, parts);
  }
  ranks.broadcast(owners.data(), owners.size());
  return owners;
}

MovedMesh migrate(const Communicator& ranks, const LocalMesh& mesh,
                  const std::vector<int>& owners) {
  std::vector<TravellingCell> cells = send_cells(ranks, mesh, owners);
  const auto order = [&](const TravellingCell& cell) {
    return std::pair(owners[cell.id] != mesh.rank, cell.id);
  };
  std::sort(cells.begin(), cells.end(),
            [&](const auto& a, const auto& b) { return order(a) < order(b); });
  MovedMesh moved;
  moved.dim = mesh.dim;
  moved.level = mesh.level;
  moved.rank = mesh.rank;
  std::unordered_map<std::int64_t, int> numbers;
  for (const TravellingCell& cell : cells) {
    moved.cell_ids.push_back(cell.id);
    moved.cell_owners.push_back(owners[cell.id]);
    if (owners[cell.id] == mesh.rank) moved.came_from.push_back(static_cast<int>(cell.sender));
    std::for_each_n(cell.nodes, nodes_per_cell(mesh.dim), [&](const TravellingNode& node) {
      const auto [entry, is_new] = numbers.emplace(node.name, moved.nodes());
      moved.cell_nodes.push_back(entry->second);
      if (!is_new) return;
      moved.points.push_back(node.position);
      moved.node_owners.push_back(static_cast<int>(node.owner));
    });
  }
  moved.owned_cells = static_cast<int>(moved.came_from.size());
  return moved;
}

}  // namespace osier
