#include "core/mesh/input_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// Gmsh's number for each node of the reference line, quadrilateral and hexahedron.
constexpr int gmsh_node[3][27] = {
    {0, 2, 1}, {0, 4, 1, 7, 8, 5, 3, 6, 2}, {0,  8,  1,  9,  20, 11, 3, 13, 2,  10, 21, 12, 22, 26,
                                             23, 15, 24, 14, 4,  16, 5, 17, 25, 18, 7,  19, 6}};

/// The sorted vertices of the vertex, edge, face or cell at whose centre a node lies.
using Entity = std::vector<int>;

/// The nodes reached from `node` by moving to either end of each axis in the bit set `axes`.
std::vector<int> ends(int dim, int node, int axes) {
  std::vector<int> nodes{node};
  for (int axis = 0; axis < dim; ++axis) {
    if ((axes >> axis & 1) == 0) continue;
    for (size_t i = 0, count = nodes.size(); i < count; ++i) {
      nodes.push_back(nodes[i] + power(3, axis));
      nodes[i] -= power(3, axis);
    }
  }
  return nodes;
}

/// The bit set of axes along which a node is in the middle.
int middle_axes(int dim, int node) {
  int axes = 0;
  for (int axis = 0; axis < dim; ++axis) axes |= (digit(node, axis) == 1 ? 1 : 0) << axis;
  return axes;
}

Entity entity_of(int dim, const int* element, int node) {
  Entity vertices = ends(dim, node, middle_axes(dim, node));
  for (int& vertex : vertices) vertex = element[gmsh_node[dim - 1][vertex]];
  std::sort(vertices.begin(), vertices.end());
  return vertices;
}

int mesh_dimension(const GmshFile& file) {
  int dim = 0;
  for (const auto& block : file.blocks) dim = std::max(dim, block.type.dim);
  if (dim < 2) {
    throw input_error(
        fmt::format("{}: the mesh has no 2D or 3D elements. Gmsh saves only those in a Physical "
                    "Surface or Physical Volume.",
                    file.name));
  }
  for (const auto& block : file.blocks) {
    if (block.type.dim != dim || block.type.supported) continue;
    throw input_error(fmt::format(
        "{}: element {} is one of the mesh's {}, but Osier needs quadrilaterals or hexahedra. In "
        "Gmsh, set Mesh.SubdivisionAlgorithm = {} and mesh again.",
        file.name, block.tags[0], block.type.name, dim - 1));
  }
  return dim;
}

class Builder {
 public:
  Builder(const GmshFile& file, double scale)
      : file_(file), dim_(mesh_dimension(file)), scale_(scale) {
    result_.name = file.name;
    result_.mesh.dim = dim_;
  }

  InputMesh build() && {
    result_.regions = collect_groups(dim_);
    result_.boundaries = collect_groups(dim_ - 1);
    if (dim_ == 2) flatten();
    for (int cell = 0; cell < result_.mesh.cells(); ++cell) orient(cell);
    check_faces();
    return std::move(result_);
  }

 private:
  std::vector<Group> collect_groups(int dim) {
    std::map<int, std::vector<int>> members;
    for (const auto& block : file_.blocks) {
      if (block.type.dim != dim || !block.type.supported) continue;
      for (size_t i = 0; i < block.tags.size(); ++i) {
        const int* element = &block.nodes[i * block.type.nodes];
        const int member =
            dim == dim_ ? add_cell(element, block.type.nodes, block.tags[i]) : find_face(element);
        if (member < 0) continue;
        for (const int group : block.groups) members[group].push_back(member);
      }
    }
    std::vector<Group> groups;
    for (auto& [number, list] : members) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
      const auto named = file_.group_names.find({dim, number});
      const bool has_name = named != file_.group_names.end() && !named->second.empty();
      groups.push_back({number, has_name ? named->second : std::to_string(number), list});
    }
    return groups;
  }

  int find_face(const int* element) const {
    const auto found = nodes_.find(entity_of(dim_ - 1, element, centre_node(dim_ - 1)));
    return found == nodes_.end() ? -1 : found->second;
  }

  int add_cell(const int* element, int given_nodes, std::uint64_t tag) {
    Mesh& mesh = result_.mesh;
    // Version 2.2 repeats an element for each group that it is in.
    const auto [known, is_new] =
        cells_.emplace(entity_of(dim_, element, centre_node(dim_)), mesh.cells());
    if (!is_new) return known->second;
    if (std::adjacent_find(known->first.begin(), known->first.end()) != known->first.end()) {
      throw input_error(fmt::format("{}: element {} uses a vertex twice.", file_.name, tag));
    }

    std::vector<int> nodes(nodes_per_cell(dim_));
    // Vertices, then edges, then faces: a missing node is placed from the ones before it.
    for (int axes = 0; axes < 1 << dim_; ++axes) {
      for (int k = 0; k < nodes_per_cell(dim_); ++k) {
        if (middle_axes(dim_, k) != axes) continue;
        const auto [node, first_use] = nodes_.emplace(entity_of(dim_, element, k), mesh.nodes());
        nodes[k] = node->second;
        if (!first_use) continue;
        const int given = gmsh_node[dim_ - 1][k];
        mesh.points.push_back(given < given_nodes ? scale_ * file_.points[element[given]]
                                                  : blend(nodes, k));
      }
    }
    mesh.cell_nodes.insert(mesh.cell_nodes.end(), nodes.begin(), nodes.end());
    result_.cell_tags.push_back(tag);
    return known->second;
  }

  /// Transfinite interpolation from the rim of the node's entity.
  Point blend(const std::vector<int>& nodes, int node) const {
    const int middle = middle_axes(dim_, node);
    Point sum{};
    for (int axes = middle; axes > 0; axes = (axes - 1) & middle) {
      const auto rim = ends(dim_, node, axes);
      const double weight = (rim.size() == 4 ? -1.0 : 1.0) / static_cast<double>(rim.size());
      for (const int k : rim) sum += weight * result_.mesh.points[nodes[k]];
    }
    return sum;
  }

  void flatten() {
    Mesh& mesh = result_.mesh;
    const double plane = mesh.points[0][2];
    const double tolerance = 1e-6 * extent(mesh);
    for (Point& point : mesh.points) {
      if (std::abs(point[2] - plane) > tolerance) {
        throw input_error(
            fmt::format("{}: the mesh has no volume elements, but its node at {} is off the plane "
                        "z = {:g}. A 3D mesh needs a Physical Volume.",
                        file_.name, to_text(point, 3), plane));
      }
      point[2] = 0;
    }
  }

  void orient(int cell) {
    Mesh& mesh = result_.mesh;
    if (CellMap(mesh, cell).volume() < 0) {
      int* nodes = &mesh.cell_nodes[static_cast<size_t>(cell) * nodes_per_cell(dim_)];
      for (int k = 0; k < nodes_per_cell(dim_); k += 3) std::swap(nodes[k], nodes[k + 2]);
    }
    const CellMap map(mesh, cell);
    const auto exceeds = [&](const std::vector<Shapes>& points, double bound) {
      return std::all_of(points.begin(), points.end(), [&](const Shapes& shapes) {
        return determinant(map.jacobian(shapes)) > bound;
      });
    };
    // A corner of 180 degrees is usable, and curved edges may open it a little further.
    const double corner_slack = -0.02 * map.volume() / children_per_cell(dim_);
    if (!exceeds(shapes_at_gauss_points(dim_), 0) ||
        !exceeds(shapes_at_nodes(dim_), corner_slack)) {
      throw input_error(fmt::format("{}: element {} at {} is flat, concave or tangled.", file_.name,
                                    result_.cell_tags[cell], to_text(mesh.centre(cell), dim_)));
    }
  }

  void check_faces() const {
    const Mesh& mesh = result_.mesh;
    std::vector<int> uses(mesh.nodes());
    std::vector<Point> first_normal(mesh.nodes());
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      const CellMap map(mesh, cell);
      for (int face = 0; face < faces_per_cell(dim_); ++face) {
        const int name = mesh.face_name(cell, face);
        const Point normal =
            area_vector(map.jacobian(shapes_at_nodes(dim_)[face_centre_node(dim_, face)]), face);
        if (++uses[name] == 1) {
          first_normal[name] = normal;
        } else if (uses[name] > 2 || dot(normal, first_normal[name]) > 0) {
          throw input_error(fmt::format("{}: element {} overlaps a neighbour at {}.", file_.name,
                                        result_.cell_tags[cell], to_text(mesh.points[name], dim_)));
        }
      }
    }
  }

  const GmshFile& file_;
  int dim_;
  double scale_;
  InputMesh result_;
  std::map<Entity, int> nodes_;
  std::map<Entity, int> cells_;
};

}  // namespace

InputMesh make_input_mesh(const GmshFile& file, double scale) {
  return Builder(file, scale).build();
}

}  // namespace osier
