#include "core/io/node_order.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/error.hpp"

namespace osier {

NodeOrder::NodeOrder(const ElementType& own) : type(&own), places(own.nodes) {
  std::iota(places.begin(), places.end(), 0);
}

NodeOrder::NodeOrder(int gmsh_type, const char* nodes) : type(gmsh_element_type(gmsh_type)) {
  const std::vector<VertexSet> theirs = vertex_sets(nodes);
  const std::vector<VertexSet> ours = gmsh_nodes(type->shape);
  for (int k = 0; k < type->nodes; ++k) {
    const auto place = std::find(theirs.begin(), theirs.end(), ours[k]) - theirs.begin();
    require(place < type->nodes, "a node order has each of Gmsh's nodes");
    places.push_back(static_cast<int>(place));
  }
}

const NodeOrder* vtk_node_order(std::int64_t vtk_type) {
  // An element's first nodes are those of the same shape with fewer. Wedges come in either sense,
  // since VTK's manual and its code disagree, and are turned later like any other cell.
  constexpr const char* line = "0 1 01";
  constexpr const char* triangle = "0 1 2 01 12 20";
  constexpr const char* quadrilateral = "0 1 2 3 01 12 23 30 0123";
  constexpr const char* tetrahedron = "0 1 2 3 01 12 20 03 13 23";
  constexpr const char* hexahedron =
      "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0347 1256 0145 2367 0123 4567 01234567";
  constexpr const char* wedge = "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0134 1245 0235";
  constexpr const char* pyramid = "0 1 2 3 4 01 12 23 30 04 14 24 34";
  constexpr const char* voxel = "0 1 3 2 4 5 7 6";
  static const std::map<std::int64_t, NodeOrder> orders = {{1, {15, "0"}},
                                                           {3, {1, line}},
                                                           {5, {2, triangle}},
                                                           {8, {3, voxel}},
                                                           {9, {3, quadrilateral}},
                                                           {10, {4, tetrahedron}},
                                                           {11, {5, voxel}},
                                                           {12, {5, hexahedron}},
                                                           {13, {6, wedge}},
                                                           {14, {7, pyramid}},
                                                           {21, {8, line}},
                                                           {22, {9, triangle}},
                                                           {23, {16, quadrilateral}},
                                                           {24, {11, tetrahedron}},
                                                           {25, {17, hexahedron}},
                                                           {26, {18, wedge}},
                                                           {27, {19, pyramid}},
                                                           {28, {10, quadrilateral}},
                                                           {29, {12, hexahedron}},
                                                           {32, {13, wedge}}};
  const auto found = orders.find(vtk_type);
  return found == orders.end() ? nullptr : &found->second;
}

}  // namespace osier
