#include "core/mesh/cutting.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace osier {
namespace {

using Neighbours = std::vector<std::array<int, 6>>;

/// Gives each connected fan of cells around a node, but the first, a copy of it.
void part_fans(Mesh& mesh, int node, std::vector<int> left, const Neighbours& neighbours) {
  for (int copy = node; !left.empty(); copy = mesh.nodes()) {
    if (copy != node) mesh.points.push_back(Point(mesh.points[node]));
    std::vector<int> fan{left.back()};
    left.pop_back();
    for (size_t i = 0; i < fan.size(); ++i) {
      int* const nodes = &mesh.cell_nodes[mesh.nodes_of(fan[i]) - mesh.cell_nodes.data()];
      std::replace(nodes, nodes + mesh.nodes_in(fan[i]).size(), node, copy);
      for (const int other : neighbours[fan[i]]) {
        const auto found = std::find(left.begin(), left.end(), other);
        if (found == left.end()) continue;
        fan.push_back(other);
        left.erase(found);
      }
    }
  }
}

}  // namespace

void cut_along(Mesh& mesh, const std::vector<bool>& faces) {
  Neighbours neighbours = face_neighbours(mesh);
  std::set<int> on_slit;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      int& other = neighbours[cell][face];
      if (other < 0 || !faces[mesh.face_name(cell, face)]) continue;
      if (mesh.is_native() && other < cell) mesh.faces[cell][face] = mesh.named_faces++;
      other = -1;
      for (const int node : mesh.face_nodes(cell, face)) on_slit.insert(node);
    }
  }
  const Lists cells = cells_at_nodes(mesh);
  for (const int node : on_slit)
    part_fans(mesh, node, {cells[node].begin(), cells[node].end()}, neighbours);
  std::vector<int> all(mesh.cells());
  std::iota(all.begin(), all.end(), 0);
  std::vector<int> old_nodes;
  mesh = submesh(mesh, all, old_nodes);
}

}  // namespace osier
