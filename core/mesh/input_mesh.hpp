#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/io/gmsh.hpp"
#include "core/mesh/mesh.hpp"

namespace osier {

/// A physical group of cells or of faces.
struct Group {
  int number;
  /// The number as text if the file gives no name.
  std::string name;
  /// Cell numbers or face names, sorted.
  std::vector<int> members;
};

/// The user's mesh, with every cell quadratic and right-handed.
struct InputMesh {
  std::string name;
  Mesh mesh;
  /// Each cell's element number in the file.
  std::vector<std::uint64_t> cell_tags;
  std::vector<Group> regions;
  std::vector<Group> boundaries;
};

/// `scale` multiplies the coordinates.
InputMesh make_input_mesh(const GmshFile& file, double scale = 1);

}  // namespace osier
