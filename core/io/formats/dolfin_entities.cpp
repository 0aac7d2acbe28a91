#include "core/io/formats/dolfin_entities.hpp"

#include <algorithm>
#include <array>

namespace osier {

const NodeOrder& simplex_order(size_t dim) {
  constexpr std::array vtk_types = {1, 3, 5, 10};
  return *vtk_node_order(vtk_types.at(dim));
}

bool add_local_entity(MarkedGrid& grid, const MarkedGrid& cells, std::uint64_t cell,
                      std::uint64_t local) {
  const size_t all = cells.runs[0].order->type->nodes;
  const size_t own = grid.runs[0].order->type->nodes;
  if (cell >= cells.size() || local >= (own == all ? 1 : all)) return false;
  std::array<std::int64_t, 4> vertices{};
  std::copy_n(&cells.nodes[cell * all], all, vertices.begin());
  // Facet i lies opposite the i-th lowest vertex.
  if (own < all) std::stable_sort(vertices.begin(), vertices.begin() + all);
  for (size_t k = 0; k < all; ++k) {
    if (own == all || (own == 1) == (k == local)) grid.nodes.push_back(vertices[k]);
  }
  ++grid.runs[0].count;
  return true;
}

void set_entity_values(MarkedGrid& grid, std::vector<double> values, bool are_whole, int mesh_dim) {
  const int dim = grid.runs[0].order->type->dim;
  if (are_whole && dim > 0) grid.markers = values;
  if (!are_whole || dim == 0 || dim == mesh_dim)
    grid.arrays.push_back({grid.name, true, 1, std::move(values)});
}

}  // namespace osier
