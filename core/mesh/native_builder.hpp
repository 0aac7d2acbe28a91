#pragma once

#include "core/io/mesh_file.hpp"
#include "core/mesh/mesh.hpp"
#include "core/mesh/part_index.hpp"

namespace osier {

/// Turns each of a file's elements into one native cell, of whatever order either has. It is used
/// like a CellBuilder.
class NativeBuilder {
 public:
  NativeBuilder(const MeshFile& file, int dim, double scale, Element element);

  CellRun add(const ElementType& type, const int* element);
  void find_faces(const ElementType& type, const int* element, std::vector<int>& faces) const;

  Mesh mesh;

 private:
  const MeshFile& file_;
  double scale_;
  std::vector<int> valences_;
  PartIndex nodes_{valences_};
  PartIndex faces_{valences_};
  PartIndex cells_{valences_};
};

}  // namespace osier
