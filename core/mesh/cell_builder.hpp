#pragma once

#include <cstdint>
#include <vector>

#include "core/mesh/element_shape.hpp"
#include "core/mesh/mesh.hpp"
#include "core/mesh/part_index.hpp"

namespace osier {

/// Turns a file's elements into conforming Q2 cells, in time proportional to their number.
class CellBuilder {
 public:
  /// With `split` every element gives a cell for each of its vertices.
  CellBuilder(const MeshFile& file, int dim, double scale, bool split);

  /// An element that was added before gives the same cells again.
  CellRun add(const ElementType& type, const int* element);

  /// Appends the names of the cells' faces that make up an element, or its faces if it has the
  /// mesh's dimension.
  void find_faces(const ElementType& type, const int* element, std::vector<int>& faces) const;

  Mesh mesh;
  /// The nodes that `linear` and `quadratic` would have.
  std::array<std::int64_t, 2> native_nodes{};

 private:
  int place(const ElementType& type, const ElementShape::Part& part, const int* element);
  Point combine(const ElementShape::Weights& weights) const;

  const MeshFile& file_;
  double scale_;
  bool split_;
  std::vector<int> valences_;
  PartIndex centres_{valences_};
  PartIndex first_cells_{valences_};
  SharedNodes<int> midways_;
  /// The nodes at the centres of the parts of the element in hand.
  std::vector<int> part_nodes_;
};

}  // namespace osier
