#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/tensor.hpp"

namespace osier {

struct ElementType {
  const char* name;
  int dim;
  int nodes;
  /// A line, quadrilateral or hexahedron of first or second order.
  bool supported;
};

/// Elements of one type that belong to the same physical groups.
struct ElementBlock {
  ElementType type;
  std::vector<int> groups;
  std::vector<std::uint64_t> tags;
  /// Indices into the file's points, in Gmsh's order.
  std::vector<int> nodes;
};

/// What a .msh file says, whatever its version.
struct GmshFile {
  std::string name;
  std::vector<Point> points;
  std::vector<ElementBlock> blocks;
  /// By dimension and number.
  std::map<std::pair<int, int>, std::string> group_names;
};

/// Parses version 2.2 or 4.1, text or binary. Messages call the file `name`.
GmshFile parse_gmsh(std::string_view content, const std::string& name);

}  // namespace osier
