#include "core/mesh/native_builder.hpp"

namespace osier {

NativeBuilder::NativeBuilder(const MeshFile& file, int dim, double scale, Element element)
    : mesh(empty_mesh(dim, element)), file_(file), scale_(scale), valences_(file.valences()) {}

CellRun NativeBuilder::add(const ElementType& type, const int* element) {
  const ReferenceCell& reference = ReferenceCell::of(type.shape, mesh.element);
  const int cell = cells_.find_or_add(element, reference.all_vertices(), mesh.cells());
  if (cell < mesh.cells()) return {cell, 1};

  std::array<int, most_cell_nodes> nodes{};
  for (int k = 0; k < reference.size(); ++k) {
    nodes[k] = nodes_.find_or_add(element, reference.node_vertices[k], mesh.nodes());
    if (nodes[k] < mesh.nodes()) continue;
    mesh.points.push_back(
        k < type.nodes ? scale_ * file_.points[element[k]]
                       : reference.blends[k - reference.vertices].of(mesh.points, nodes.data()));
  }
  mesh.add_cell(type.shape, nodes.data());
  mesh.name_faces_of(cell, element, faces_);
  return {cell, 1};
}

void NativeBuilder::find_faces(const ElementType& type, const int* element,
                               std::vector<int>& faces) const {
  const auto look_up = [&](VertexSet part) {
    if (const int name = faces_.find(element, part); name >= 0) faces.push_back(name);
  };
  const ReferenceCell& reference = ReferenceCell::of(type.shape, Element::linear);
  if (type.dim < mesh.dim) return look_up(reference.all_vertices());
  for (const ReferenceCell::Face& face : reference.faces) look_up(face.vertices);
}

}  // namespace osier
