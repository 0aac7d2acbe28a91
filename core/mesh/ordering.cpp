#include "core/mesh/ordering.hpp"

#include <metis.h>

#include <algorithm>
#include <new>
#include <utility>

#include "core/error.hpp"
#include "core/kept_signals.hpp"
#include "core/mesh/bounds.hpp"

namespace osier {
namespace {

struct MetisGraph {
  std::vector<idx_t> offsets{0};
  std::vector<idx_t> edges;

  void finish_vertex() { offsets.push_back(static_cast<idx_t>(edges.size())); }
};

void check_metis(int status) {
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  require(status == METIS_OK, "METIS accepts the mesh's graph");
}

struct PlacedCell {
  Point centre;
  int cell;
};

void bisect(PlacedCell* first, PlacedCell* last) {
  if (last - first < 2) return;
  Bounds bounds;
  std::for_each(first, last, [&](const PlacedCell& placed) { bounds.add(placed.centre); });
  PlacedCell* const middle = first + (last - first) / 2;
  std::nth_element(first, middle, last,
                   [axis = bounds.longest_axis()](const PlacedCell& a, const PlacedCell& b) {
                     return std::pair(a.centre[axis], a.cell) < std::pair(b.centre[axis], b.cell);
                   });
  bisect(first, middle);
  bisect(middle, last);
}

}  // namespace

void sort_in_space(const Mesh& mesh, std::vector<int>& cells) {
  std::vector<PlacedCell> placed;
  placed.reserve(cells.size());
  for (const int cell : cells) placed.push_back({mesh.centre(cell), cell});
  bisect(placed.data(), placed.data() + placed.size());
  for (size_t i = 0; i < cells.size(); ++i) cells[i] = placed[i].cell;
}

int cut_cost(const Mesh& mesh, int a, int b) {
  double cost = 1;
  for (const auto& [cell, other] : {std::pair(a, b), std::pair(b, a)}) {
    cost *= std::min(stretch_across(mesh, cell, face_toward(mesh, cell, other)), 30.0);
  }
  return static_cast<int>(std::lround(cost));
}

std::vector<int> partition(const CellGraph& graph, int parts) {
  idx_t cells = graph.neighbours.size();
  std::vector<idx_t> part(cells);
  // METIS mishandles a single part, and complains aloud when parts are nearly empty.
  if (parts == 1 || cells < 4 * parts) {
    for (size_t cell = 0; cell < part.size(); ++cell) {
      part[cell] = static_cast<idx_t>(cell * parts / part.size());
    }
    return {part.begin(), part.end()};
  }
  const auto wide = [](const std::vector<int>& list) {
    return std::vector<idx_t>(list.begin(), list.end());
  };
  idx_t weights_per_cell = 1;
  idx_t part_count = parts;
  idx_t cut = 0;
  const KeptSignals signals;
  check_metis(METIS_PartGraphRecursive(
      &cells, &weights_per_cell, wide(graph.neighbours.offsets).data(),
      wide(graph.neighbours.items).data(), wide(graph.weights).data(), nullptr,
      wide(graph.cut_costs).data(), &part_count, nullptr, nullptr, nullptr, &cut, part.data()));
  return {part.begin(), part.end()};
}

int faces_across(const Mesh& mesh) {
  CellGraph graph;
  for (const auto& around : face_neighbours(mesh)) {
    for (const int other : around) {
      if (other >= 0) graph.add_edge(other, 1);
    }
    graph.finish_cell(1);
  }
  const std::vector<int> halves = partition(graph, 2);
  int faces = 0;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (const int other : graph.neighbours[cell])
      faces += other > cell && halves[other] != halves[cell] ? 1 : 0;
  }
  return faces;
}

std::vector<int> nested_dissection(const Mesh& mesh) {
  const Lists cells = cells_at_nodes(mesh);
  MetisGraph graph;
  std::vector<int> last_seen_from(mesh.nodes(), -1);
  for (int node = 0; node < mesh.nodes(); ++node) {
    last_seen_from[node] = node;
    for (const int cell : cells[node]) {
      for (const int other : mesh.nodes_in(cell)) {
        if (std::exchange(last_seen_from[other], node) != node) graph.edges.push_back(other);
      }
    }
    graph.finish_vertex();
  }
  idx_t vertices = mesh.nodes();
  std::vector<idx_t> order(vertices);
  std::vector<idx_t> position(vertices);
  const KeptSignals signals;
  check_metis(METIS_NodeND(&vertices, graph.offsets.data(), graph.edges.data(), nullptr, nullptr,
                           order.data(), position.data()));
  return {order.begin(), order.end()};
}

}  // namespace osier
