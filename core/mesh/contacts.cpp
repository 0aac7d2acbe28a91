#include "core/mesh/contacts.hpp"

#include <algorithm>
#include <numeric>

#include "core/mesh/cell_map.hpp"
#include "core/mesh/point_search.hpp"

namespace osier {
namespace {

// Both are relative to the width of a face.
constexpr double coincident = 1e-3;
constexpr double widest_gap = 0.05;

struct FacePatch {
  FacePatch(const Mesh& mesh, const CellFace& where)
      : at(where),
        centre(mesh.points[mesh.face_name(at.cell, at.face)]),
        normal(face_normal(mesh, at.cell, at.face)),
        depth(dot(centre - mesh.centre(at.cell), normal)) {
    for (int k = 0; k < nodes_per_face(mesh.dim); ++k) {
      const double distance = norm(mesh.points[node(mesh, k)] - centre);
      reach = std::max(reach, distance);
      if (k != centre_node(mesh.dim - 1)) width = std::min(width, 2 * distance);
    }
  }

  int node(const Mesh& mesh, int k) const {
    return mesh.nodes_of(at.cell)[face_node(mesh.dim, at.face, k)];
  }

  CellFace at;
  Point centre;
  Point normal;
  /// Half the thickness of the cell behind it.
  double depth;
  double reach = 0;
  double width = HUGE_VAL;
};

/// For each node of one face, the node of the other in the same place. Empty if any has none.
std::vector<int> twins(const Mesh& mesh, const FacePatch& one, const FacePatch& other) {
  const double tolerance = std::min({coincident * one.width, one.depth, other.depth});
  std::vector<int> found;
  for (int k = 0; k < nodes_per_face(mesh.dim); ++k) {
    for (int j = 0; j < nodes_per_face(mesh.dim) && static_cast<int>(found.size()) == k; ++j) {
      const int twin = other.node(mesh, j);
      if (norm(mesh.points[twin] - mesh.points[one.node(mesh, k)]) < tolerance)
        found.push_back(twin);
    }
    if (static_cast<int>(found.size()) == k) return {};
  }
  return found;
}

/// The height of a position over a face, unless it lies beside it.
std::optional<double> height_over(const Mesh& mesh, const FacePatch& face, const Point& position) {
  const CellMap map(mesh, face.at.cell);
  const int across = face.at.face / 2;
  Point reference{};
  Point step{};
  for (int iteration = 0; iteration < 4; ++iteration) {
    reference[across] = face.at.face % 2 == 0 ? -1 : 1;
    const Shapes shapes(mesh.dim, reference);
    Matrix axes = transpose(map.jacobian(shapes));
    axes[across] = face.normal;
    step = inverse(transpose(axes)) * (position - map.value(shapes));
    reference += step;
  }
  for (int axis = 0; axis < mesh.dim; ++axis) {
    if (axis != across && !(std::abs(reference[axis]) <= 1)) return std::nullopt;
  }
  return step[across];
}

std::vector<FacePatch> outer_faces(const Mesh& mesh) {
  const auto neighbours = face_neighbours(mesh);
  std::vector<FacePatch> faces;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      if (neighbours[cell][face] < 0) faces.emplace_back(mesh, CellFace{cell, face});
    }
  }
  return faces;
}

}  // namespace

std::vector<Contact> find_contacts(const Mesh& mesh) {
  const std::vector<FacePatch> faces = outer_faces(mesh);
  if (faces.empty()) return {};
  std::vector<Point> centres;
  centres.reserve(faces.size());
  for (const FacePatch& face : faces) centres.push_back(face.centre);
  const PointSearch search(std::move(centres));

  std::vector<Contact> contacts;
  for (const FacePatch& one : faces) {
    for (const int near : search.within(one.centre, 1.01 * one.reach)) {
      const FacePatch& other = faces[near];
      if (dot(one.normal, other.normal) > -0.8) continue;
      if (!twins(mesh, one, other).empty()) {
        if (&one < &other) contacts.push_back({one.at, other.at, true, 0});
        continue;
      }
      // The two sides of a thin body face away from each other, a whole cell or more apart.
      const auto height = height_over(mesh, one, other.centre);
      if (!height || *height < -std::max(one.depth, other.depth)) continue;
      const double gap = std::abs(*height) / one.width;
      if (gap < widest_gap) contacts.push_back({one.at, other.at, false, gap});
    }
  }
  return contacts;
}

void join(Mesh& mesh, const std::vector<Contact>& contacts) {
  std::vector<int> successor(mesh.nodes());
  std::iota(successor.begin(), successor.end(), 0);
  const auto last = [&](int node) {
    while (successor[node] != node) node = successor[node];
    return node;
  };
  for (const Contact& contact : contacts) {
    const FacePatch one(mesh, contact.one);
    int k = 0;
    for (const int twin : twins(mesh, one, FacePatch(mesh, contact.other))) {
      successor[last(twin)] = last(one.node(mesh, k++));
    }
  }
  for (int& node : mesh.cell_nodes) node = last(node);
  std::vector<int> cells(mesh.cells());
  std::iota(cells.begin(), cells.end(), 0);
  mesh = submesh(mesh, cells, successor);
}

}  // namespace osier
