#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/mesh/shape.hpp"
#include "core/tensor.hpp"

namespace osier {

struct ElementType {
  const char* name;
  Shape shape;
  int dim;
  int nodes;
};

/// Gmsh's types 1 to 19, which are those of first and second order. Null for any other number.
const ElementType* gmsh_element_type(int number);

/// Elements of one type that belong to the same physical groups.
struct ElementBlock {
  const ElementType* type;
  std::vector<int> groups;
  std::vector<std::uint64_t> tags;
  /// Indices into the file's points, in Gmsh's order.
  std::vector<int> nodes;
  /// The number of the curve, surface or volume that they mesh.
  int entity = 0;
  /// The groups that hold them the other way round.
  std::vector<int> reversed_in{};
  /// Gmsh's version 2 gives the number 0 both to that group and to none.
  bool may_be_in_group_zero = false;

  const int* element(size_t i) const { return &nodes[i * type->nodes]; }
};

/// Numbers that a file gives for its points or its elements.
struct MeshArray {
  std::string name;
  bool on_elements = false;
  int components = 1;
  /// Point by point, or through the elements of all blocks in order. NaN where none is given.
  std::vector<double> values;
};

/// What a mesh file says, whatever its format. Types and the order of nodes are Gmsh's.
struct MeshFile {
  std::string name;
  std::vector<Point> points;
  std::vector<ElementBlock> blocks;
  /// By dimension and number.
  std::map<std::pair<int, int>, std::string> group_names;
  std::vector<MeshArray> arrays{};
  /// What the user should know of how it was read.
  std::vector<std::string> notices{};

  /// The highest of its elements'.
  int dimension() const {
    int dim = 0;
    for (const ElementBlock& block : blocks) dim = block.type->dim > dim ? block.type->dim : dim;
    return dim;
  }

  /// Takes the number 0 on elements of a dimension to mean a group.
  void keep_group_zero(int dim) {
    for (ElementBlock& block : blocks) {
      if (block.may_be_in_group_zero && block.type->dim == dim) block.groups = {0};
    }
  }

  /// The number of elements at each point.
  std::vector<int> valences() const {
    std::vector<int> counts(points.size());
    for (const ElementBlock& block : blocks) {
      for (const int node : block.nodes) ++counts[node];
    }
    return counts;
  }
};

/// A group's name without the blanks that some writers pad it with.
std::string unpadded(std::string_view name);

}  // namespace osier
