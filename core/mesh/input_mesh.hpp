#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/io/mesh_file.hpp"
#include "core/mesh/mesh.hpp"

namespace osier {

/// A physical group of cells or of faces.
struct Group {
  int number;
  /// The number as text if the file gives no name.
  std::string name;
  /// Cell numbers or face names, sorted.
  std::vector<int> members;
  /// By name, for the faces that lie between two cells: the file's normal, or in 2D its tangent.
  std::map<int, Point> directions{};
  /// The centres of some of its elements that are no cell's faces.
  std::vector<Point> strays{};
};

/// The user's mesh, with every cell right-handed. For the split element, if it has any triangle,
/// tetrahedron or prism, all its elements are split, each into consecutive cells.
struct InputMesh {
  std::string name;
  Mesh mesh;
  /// The one to solve with. The mesh may be quadratic for `linear`, until it has been refined.
  Element element = Element::split;
  /// Of a split mesh: the nodes that `linear` and `quadratic` would have.
  std::array<std::int64_t, 2> native_nodes{};
  /// Each cell's element number in the file.
  std::vector<std::uint64_t> cell_tags;
  std::vector<Group> regions;
  std::vector<Group> boundaries;
  /// The names of groups that hold neither cells nor faces of cells.
  std::vector<std::string> unusable_groups;
  /// The faces toward elements in no group, which give no cells.
  std::vector<int> faces_toward_untagged;
  /// The elements that gave the cells, by the name of their type.
  std::map<std::string, std::int64_t> elements;
  /// What was done to the mesh that the user should know of.
  std::vector<std::string> notices;
};

/// `scale` multiplies the coordinates. A mesh that will be refined keeps the file's curves.
InputMesh make_input_mesh(const MeshFile& file, double scale = 1, Element element = Element::split,
                          bool will_be_refined = false);

/// Among those of its elements that give cells. They cannot be split.
bool has_pyramids(const MeshFile& file);

/// `split` if the file has only quadrilaterals or hexahedra, and else that of its cells' order.
Element suited_element(const MeshFile& file);

}  // namespace osier
