#pragma once

#include <cstdint>
#include <vector>

#include "core/mesh/element_shape.hpp"
#include "core/mesh/mesh.hpp"
#include "core/mesh/shared_nodes.hpp"

namespace osier {

/// Turns a file's elements into conforming Q2 cells, in time proportional to their number.
class CellBuilder {
 public:
  /// With `split` every element gives a cell for each of its vertices.
  CellBuilder(const GmshFile& file, int dim, double scale, bool split);

  struct Cells {
    int first;
    int count;
  };
  /// An element that was added before gives the same cells again.
  Cells add(const ElementType& type, const int* element);

  /// Appends the names of the cells' faces that make up a part of an element, if there are any.
  void find_faces(const ElementShape::Part& part, const int* element,
                  std::vector<int>& faces) const;

  Mesh mesh;

 private:
  /// A part is listed at the vertex with the fewest elements, under a hash of all its vertices.
  std::pair<int, std::uint64_t> name_of(const ElementShape::Part& part, const int* element) const;
  int place(const ElementType& type, const ElementShape::Part& part, const int* element);
  Point combine(const ElementShape::Weights& weights) const;

  const GmshFile& file_;
  double scale_;
  bool split_;
  std::vector<int> valences_;
  SharedNodes<std::uint64_t> centres_;
  SharedNodes<std::uint64_t> first_cells_;
  SharedNodes<int> midways_;
  /// The nodes at the centres of the parts of the element in hand.
  std::vector<int> part_nodes_;
};

}  // namespace osier
