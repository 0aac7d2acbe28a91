#include "solvers/fsi/held_nodes.hpp"

#include <algorithm>
#include <map>

#include "core/mesh/cell_map.hpp"
#include "solvers/fsi/span.hpp"

namespace osier {
namespace {

using FaceKind = FaceCondition::Kind;

/// A face, and the number in its cell of the node in question.
struct FaceAtNode {
  const BoundFace* face;
  int k;
  const FaceCondition& condition() const { return *face->condition; }
};

/// The flow through a face for each component of its node's velocity. A node that slips across the
/// sum of these lets nothing through, and feels no uniform pressure.
Point flux_normal(const Domain& domain, const LocalMesh& mesh, const FaceAtNode& at) {
  const ReferenceCell& reference = mesh.reference(at.face->cell);
  const ReferenceCell::Face& side = reference.faces[at.face->face];
  const CellMap map(mesh, at.face->cell);
  // The vertex functions of a quadratic triangle carry no flow, so these have only a faint say.
  if (side.nodes.size() == 6 && at.k < reference.vertices)
    return 1e-6 * side.area_vector(map.jacobian(reference.at_nodes[at.k]));
  Point sum{};
  int q = 0;
  for (const Shapes& shapes : side.at_points) {
    sum += (side.weight(q++) * shapes.value[at.k] * domain.depth_at(map.value(shapes))) *
           side.area_vector(map.jacobian(shapes));
  }
  return sum;
}

/// One for each plane, and for each smooth piece of a curved wall.
std::vector<Point> slip_normals(const Domain& domain, const LocalMesh& mesh,
                                const std::vector<FaceAtNode>& faces) {
  constexpr double corner = 0.55;  // the chord of 32 degrees
  std::vector<Point> directions;
  std::vector<Point> sums;
  std::vector<Point> planes;
  // A plane that a curved wall runs into is part of that, so the curved ones go first.
  for (const bool is_plane : {false, true}) {
    for (const FaceAtNode& at : faces) {
      if (at.condition().kind != FaceKind::slip || at.condition().normal.has_value() != is_plane)
        continue;
      const Point direction =
          at.condition().normal.value_or(face_normal(mesh, at.face->cell, at.face->face));
      const auto is_near = [&](const Point& other) { return norm(other - direction) < corner; };
      const size_t piece =
          std::find_if(directions.begin(), directions.end(), is_near) - directions.begin();
      if (piece < sums.size()) {
        sums[piece] += flux_normal(domain, mesh, at);
      } else if (is_plane) {
        planes.push_back(direction);
      } else {
        directions.push_back(direction);
        sums.push_back(flux_normal(domain, mesh, at));
      }
    }
  }
  for (size_t i = 0; i < sums.size(); ++i)
    planes.push_back(dot(sums[i], directions[i]) > 0 ? unit(sums[i]) : directions[i]);
  return planes;
}

/// Along the open faces that the fluid may cross only along their normal.
std::vector<Point> barred_tangents(const LocalMesh& mesh, const std::vector<FaceAtNode>& faces) {
  Point sum{};
  for (const FaceAtNode& at : faces) {
    if (at.face->fluid && at.condition().boundary->has_normal_flow)
      sum += face_normal(mesh, at.face->cell, at.face->face);
  }
  if (norm(sum) == 0) return {};
  const Point first = unit(cross(sum, along_axis(std::abs(sum[2]) < 0.7 * norm(sum) ? 2 : 0)));
  return mesh.dim == 2 ? std::vector{first} : std::vector{first, unit(cross(sum, first))};
}

/// A node that a seam turns into itself can move only along the axis.
std::vector<Point> turning_directions(const Domain& domain, const Point& position,
                                      const std::vector<FaceAtNode>& faces) {
  std::vector<Point> directions;
  for (const FaceAtNode& at : faces) {
    if (at.condition().seam == FaceCondition::Side::none) continue;
    const Seam& seam = domain.seams.at(at.condition().boundary);
    if (norm(seam(position) - position) > 1e-9 * domain.extent) continue;
    for (const Point& row : plus_identity(seam.turn, -1.0).entries) {
      if (norm(row) > 1e-6) directions.push_back(unit(row));
    }
  }
  return directions;
}

/// The faces are sorted with the one that wins first.
GivenNode hold_node(const Domain& domain, const LocalMesh& mesh, int node,
                    const std::vector<FaceAtNode>& faces) {
  const BoundFace& first = *faces.front().face;
  GivenNode given{node, !first.fluid || first.condition->kind == FaceKind::moving, {}};
  Span span;
  const auto hold = [&](const Point& direction, const ScalarField* value) {
    const Point means = span.add(direction);
    if (norm(means) > 0) given.components.push_back({direction, means, value});
  };
  if (first.condition->kind > FaceKind::slip) {
    const bool is_zero = first.condition->kind == FaceKind::wall || first.values().empty();
    for (int axis = 0; axis < mesh.dim; ++axis)
      hold(along_axis(axis), is_zero ? nullptr : &first.values()[axis]);
    return given;
  }
  for (const FaceAtNode& at : faces) {
    for (int axis = 0; axis < mesh.dim; ++axis) {
      if (at.condition().gives(axis)) hold(along_axis(axis), &at.face->values()[axis]);
    }
  }
  for (const Point& normal : slip_normals(domain, mesh, faces)) hold(normal, nullptr);
  // A plane that meets the face askew would leave the node nowhere to go.
  for (const Point& tangent : barred_tangents(mesh, faces)) {
    if (static_cast<int>(given.components.size()) < mesh.dim - 1) hold(tangent, nullptr);
  }
  for (const Point& direction : turning_directions(domain, mesh.points[node], faces))
    hold(direction, nullptr);
  return given;
}

auto precedence(const FaceAtNode& at) {
  const FaceKind kind = at.condition().kind;
  return std::tuple(kind == FaceKind::moving, kind == FaceKind::wall, kind == FaceKind::prescribed,
                    at.condition().boundary);
}

}  // namespace

Point GivenNode::value(const Point& position, double time) const {
  Point sum{};
  for (const auto& [direction, means, field] : components) {
    const double wanted = field != nullptr ? (*field)(position, time) : 0;
    sum += ((wanted - dot(direction, sum)) / dot(direction, means)) * means;
  }
  return sum;
}

HeldNodes::HeldNodes(const Domain& domain, const LocalMesh& mesh,
                     const std::vector<BoundFace>& faces, const std::vector<int>& in_solid)
    : momentum(mesh.dim, mesh.nodes()),
      mesh_motion(mesh.dim, mesh.nodes()),
      displacements(mesh.dim, mesh.nodes()) {
  std::map<int, std::vector<FaceAtNode>> faces_at;
  for (const BoundFace& face : faces) {
    for (const int k : mesh.reference(face.cell).faces[face.face].nodes) {
      const int node = mesh.nodes_of(face.cell)[k];
      if (!face.fluid || in_solid[node] == 0) faces_at[node].push_back({&face, k});
    }
  }
  for (auto& [node, around] : faces_at) {
    std::stable_sort(around.begin(), around.end(),
                     [](auto& a, auto& b) { return precedence(a) > precedence(b); });
    GivenNode held = hold_node(domain, mesh, node, around);
    bool has_values = false;
    for (const GivenNode::Component& component : held.components) {
      momentum.fix_along(node, component.direction);
      has_values = has_values || component.value != nullptr;
    }
    if (has_values && mesh.owns_node(node)) given.push_back(std::move(held));
    for (const FaceAtNode& at : around) {
      if (at.condition().seam != FaceCondition::Side::none) continue;
      const std::optional<Point>& plane = at.condition().normal;
      plane ? mesh_motion.fix_along(node, *plane) : mesh_motion.fix(node);
    }
    for (const Point& direction : turning_directions(domain, mesh.points[node], around))
      mesh_motion.fix_along(node, direction);
  }
  for (int node = 0; node < mesh.nodes(); ++node) {
    displacements.copy_from(in_solid[node] != 0 ? momentum : mesh_motion, node);
    if (in_solid[node] != 0) mesh_motion.fix(node);
  }
}

}  // namespace osier
