#include "core/mesh/cell_builder.hpp"

namespace osier {

CellBuilder::CellBuilder(const MeshFile& file, int dim, double scale, bool split)
    : mesh{dim, {}, {}}, file_(file), scale_(scale), split_(split), valences_(file.valences()) {}

Point CellBuilder::combine(const ElementShape::Weights& weights) const {
  // From differences, so that a coordinate that all share comes out exactly.
  const Point& origin = mesh.points[part_nodes_[weights.front().first]];
  Point offset{};
  for (const auto& [part, weight] : weights) {
    offset += weight * (mesh.points[part_nodes_[part]] - origin);
  }
  return origin + offset;
}

int CellBuilder::place(const ElementType& type, const ElementShape::Part& part,
                       const int* element) {
  int node = mesh.nodes();
  if (part.dim < mesh.dim) node = centres_.find_or_add(element, part.vertices, node);
  if (node < mesh.nodes()) return node;
  if (part.dim == 0) ++native_nodes[0];
  if (size_of(part.vertices) == 1 << part.dim) ++native_nodes[1];
  mesh.points.push_back(part.node < type.nodes ? scale_ * file_.points[element[part.node]]
                                               : combine(part.centre));
  return node;
}

CellRun CellBuilder::add(const ElementType& type, const int* element) {
  const ElementShape& shape = element_shape(type.shape);
  const CellRun cells{first_cells_.find_or_add(element, shape.parts.back().vertices, mesh.cells()),
                      split_ ? shape.vertices : 1};
  if (cells.first < mesh.cells()) return cells;

  part_nodes_.clear();
  for (const auto& part : shape.parts) part_nodes_.push_back(place(type, part, element));
  for (const auto& node : split_ ? shape.split : shape.whole) {
    const int outer = part_nodes_[node.outer];
    const int inner = part_nodes_[node.inner];
    const int number = outer == inner ? inner : midways_.find_or_add(inner, outer, mesh.nodes());
    if (number == mesh.nodes()) mesh.points.push_back(combine(node.position));
    mesh.cell_nodes.push_back(number);
  }
  return cells;
}

void CellBuilder::find_faces(const ElementType& type, const int* element,
                             std::vector<int>& faces) const {
  if (type.shape == Shape::pyramid) return;
  const ElementShape& shape = element_shape(type.shape);
  for (const ElementShape::Part& part : shape.parts) {
    const int centre = part.dim == mesh.dim - 1 ? centres_.find(element, part.vertices) : -1;
    if (centre < 0) continue;
    if (!split_) faces.push_back(centre);
    for (int k = 0; k < shape.vertices && split_; ++k) {
      if ((part.vertices >> k & 1) == 0) continue;
      faces.push_back(midways_.find(centre, centres_.find(element, 1U << k)));
    }
  }
}

}  // namespace osier
