#include "core/mesh/cell_builder.hpp"

namespace osier {
namespace {

/// The finaliser of SplitMix64. Two of the few parts at one vertex have the same sum of these once
/// in 2^64 times.
std::uint64_t scramble(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15U;
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9U;
  x = (x ^ x >> 27) * 0x94D049BB133111EBU;
  return x ^ x >> 31;
}

}  // namespace

CellBuilder::CellBuilder(const GmshFile& file, int dim, double scale, bool split)
    : mesh{dim, {}, {}}, file_(file), scale_(scale), split_(split), valences_(file.points.size()) {
  for (const ElementBlock& block : file.blocks) {
    for (const int node : block.nodes) ++valences_[node];
  }
}

std::pair<int, std::uint64_t> CellBuilder::name_of(const ElementShape::Part& part,
                                                   const int* element) const {
  int least = element[part.vertices.front()];
  std::uint64_t hash = 0;
  for (const int k : part.vertices) {
    const int vertex = element[k];
    hash += scramble(vertex);
    if (std::pair(valences_[vertex], vertex) < std::pair(valences_[least], least)) least = vertex;
  }
  // The vertex itself is filed apart from the parts that are listed at it.
  return {2 * least + (part.dim > 0 ? 1 : 0), hash};
}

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
  if (part.dim < mesh.dim) {
    const auto [vertex, hash] = name_of(part, element);
    node = centres_.find_or_add(vertex, hash, node);
  }
  if (node < mesh.nodes()) return node;
  mesh.points.push_back(part.node < type.nodes ? scale_ * file_.points[element[part.node]]
                                               : combine(part.centre));
  return node;
}

CellBuilder::Cells CellBuilder::add(const ElementType& type, const int* element) {
  const ElementShape& shape = element_shape(type.shape);
  const auto [vertex, hash] = name_of(shape.parts.back(), element);
  const Cells cells{first_cells_.find_or_add(vertex, hash, mesh.cells()),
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

void CellBuilder::find_faces(const ElementShape::Part& part, const int* element,
                             std::vector<int>& faces) const {
  const auto centre_node_of = [&](const ElementShape::Part& some) {
    const auto [vertex, hash] = name_of(some, element);
    return centres_.find(vertex, hash);
  };
  const int centre = centre_node_of(part);
  if (centre < 0) return;
  if (!split_) return faces.push_back(centre);
  for (const int k : part.vertices) {
    faces.push_back(midways_.find(centre, centre_node_of({0, {k}, k, {}})));
  }
}

}  // namespace osier
