#pragma once

#include <cstdint>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

/// One of Gmsh's element types, with its nodes in another program's order.
struct NodeOrder {
  /// In Gmsh's own order.
  explicit NodeOrder(const ElementType& own);
  /// `nodes` gives the vertices, by Gmsh's numbers, around each of the other program's nodes. For
  /// VTK's quadratic tetrahedron that is "0 1 2 3 01 12 20 03 13 23".
  NodeOrder(int gmsh_type, const char* nodes);

  const ElementType* type;
  /// Where each of Gmsh's nodes is in the other program's list.
  std::vector<int> places;
};

/// By VTK's number for a cell type of first or second order. Null for any other number.
const NodeOrder* vtk_node_order(std::int64_t vtk_type);

}  // namespace osier
