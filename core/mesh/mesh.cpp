#include "core/mesh/mesh.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "core/mesh/bounds.hpp"

namespace osier {

Lists cells_at_nodes(const Mesh& mesh) {
  Lists lists;
  lists.offsets.assign(mesh.nodes() + 1, 0);
  for (const int node : mesh.cell_nodes) ++lists.offsets[node + 1];
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  lists.items.resize(mesh.cell_nodes.size());
  std::vector<int> next = lists.offsets;
  const int per_cell = nodes_per_cell(mesh.dim);
  for (size_t i = 0; i < mesh.cell_nodes.size(); ++i) {
    lists.items[next[mesh.cell_nodes[i]]++] = static_cast<int>(i / per_cell);
  }
  return lists;
}

std::vector<std::array<int, 6>> face_neighbours(const Mesh& mesh) {
  std::vector<std::array<int, 6>> neighbours(mesh.cells(), {-1, -1, -1, -1, -1, -1});
  std::vector<std::pair<int, int>> first_seen(mesh.nodes(), {-1, -1});
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      auto& first = first_seen[mesh.face_name(cell, face)];
      if (first.first < 0) {
        first = {cell, face};
      } else {
        neighbours[cell][face] = first.first;
        neighbours[first.first][first.second] = cell;
      }
    }
  }
  return neighbours;
}

int face_toward(const Mesh& mesh, int cell, int neighbour) {
  for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
    const int name = mesh.face_name(cell, face);
    if (std::count(mesh.nodes_of(neighbour), mesh.nodes_of(neighbour + 1), name) > 0) return face;
  }
  throw std::logic_error("broken invariant: neighbours share a face");
}

Mesh submesh(const Mesh& mesh, const std::vector<int>& cells, std::vector<int>& old_nodes) {
  const int per_cell = nodes_per_cell(mesh.dim);
  Mesh part{mesh.dim, {}, {}};
  part.cell_nodes.reserve(cells.size() * per_cell);
  std::vector<int> new_node(mesh.nodes(), -1);
  old_nodes.clear();
  for (const int cell : cells) {
    const int* nodes = mesh.nodes_of(cell);
    for (int k = 0; k < per_cell; ++k) {
      if (new_node[nodes[k]] < 0) {
        new_node[nodes[k]] = static_cast<int>(old_nodes.size());
        old_nodes.push_back(nodes[k]);
      }
      part.cell_nodes.push_back(new_node[nodes[k]]);
    }
  }
  part.points.reserve(old_nodes.size());
  for (const int node : old_nodes) part.points.push_back(mesh.points[node]);
  return part;
}

Point stretches(const Mesh& mesh, int cell) {
  Point lengths{};
  for (int axis = 0; axis < mesh.dim; ++axis) {
    lengths[axis] = norm(mesh.points[mesh.face_name(cell, 2 * axis + 1)] -
                         mesh.points[mesh.face_name(cell, 2 * axis)]);
  }
  const double longest = std::max({lengths[0], lengths[1], lengths[2]});
  for (int axis = 0; axis < mesh.dim; ++axis) lengths[axis] = longest / lengths[axis];
  return lengths;
}

double extent(const Mesh& mesh) {
  const Bounds bounds = bounds_of(mesh);
  return bounds.sides()[bounds.longest_axis()];
}

}  // namespace osier
