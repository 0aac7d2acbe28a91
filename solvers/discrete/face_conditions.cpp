#include "solvers/discrete/face_conditions.hpp"

#include <fmt/core.h>

#include <map>

#include "core/error.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

using Kind = FaceCondition::Kind;
using Type = Boundary::Type;
using Conditions = std::vector<std::array<FaceCondition, 6>>;

/// The keys of one entry, and whether each has found a face to act on.
class Keys {
 public:
  explicit Keys(const Boundary& boundary) : boundary_(boundary) {}

  /// What the entry makes of a face; Kind::interior if it has nothing to say.
  Kind apply(bool fluid) {
    if (fluid ? !boundary_.velocity.empty() : !boundary_.displacement.empty()) {
      (fluid ? velocity_ : displacement_) = true;
      return Kind::prescribed;
    }
    const bool typed = boundary_.type != Type::unset && (fluid || boundary_.type != Type::outflow);
    type_ = type_ || typed;
    if (boundary_.type == Type::wall) return Kind::wall;
    loads_ = true;
    if (boundary_.type == Type::slip) return Kind::slip;
    return typed || boundary_.pressure || !boundary_.traction.empty() ? Kind::natural
                                                                      : Kind::interior;
  }

  void check_all_used() const {
    const auto check = [&](bool given, bool used, const char* key, const char* reason) {
      if (!given || used) return;
      throw input_error(fmt::format("{}: \"{}\" has no effect: {}.", boundary_.origin, key, reason));
    };
    const char* const held = "the other keys already hold every face of the group";
    check(!boundary_.velocity.empty(), velocity_, "velocity", "the group has no fluid faces");
    check(!boundary_.displacement.empty(), displacement_, "displacement",
          "the group has no solid faces");
    check(boundary_.type != Type::unset, type_, "type",
          boundary_.type == Type::outflow ? "the group has no open fluid faces" : held);
    check(static_cast<bool>(boundary_.pressure), loads_, "pressure", held);
    check(!boundary_.traction.empty(), loads_, "traction", held);
  }

 private:
  const Boundary& boundary_;
  bool velocity_ = false;
  bool displacement_ = false;
  bool type_ = false;
  bool loads_ = false;
};

/// Finds the normal of a slip face. A curved wall would pin the nodes where its facets meet, so the
/// faces of a group must be flat, and either coplanar or at a clear corner.
class SlipPlanes {
 public:
  SlipPlanes(const Mesh& mesh, const Boundary& boundary) : mesh_(mesh), boundary_(boundary) {}

  Point normal(int cell, int face) {
    constexpr double flat = 5e-3;
    constexpr double corner = 0.55;  // a chord of 32 degrees
    const CellMap map(mesh_, cell);
    const auto normal_at = [&](const Shapes& shapes) {
      const Point area = area_vector(map.jacobian(shapes), face);
      return (1 / norm(area)) * area;
    };
    const auto& points = shapes_at_face_gauss_points(mesh_.dim, face);
    const Point result = normal_at(points[centre_node(mesh_.dim - 1)]);
    bool curved = false;
    for (int k = 0; k < nodes_per_face(mesh_.dim); ++k) {
      curved = curved || norm(normal_at(points[k]) - result) > flat;
      auto& seen = normals_[mesh_.nodes_of(cell)[face_node(mesh_.dim, face, k)]];
      for (const Point& other : seen) {
        curved = curved || (norm(other - result) > flat && norm(other - result) < corner);
      }
      seen.push_back(result);
    }
    if (curved) {
      throw input_error(fmt::format(
          "{}: a slip boundary must be plane, but this one bends at {}. If it is made of planes "
          "that meet at a shallow angle, give each its own group.",
          boundary_.origin, to_text(mesh_.points[mesh_.face_name(cell, face)], mesh_.dim)));
    }
    return result;
  }

 private:
  const Mesh& mesh_;
  const Boundary& boundary_;
  std::map<int, std::vector<Point>> normals_;
};

void bind(const Domain& domain, const Boundary& boundary, Conditions& conditions) {
  const Mesh& mesh = domain.mesh;
  const auto in_group = domain.faces_of(boundary.group, boundary.origin);
  Keys keys(boundary);
  SlipPlanes planes(mesh, boundary);
  bool has_faces = false;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      if (!in_group[mesh.face_name(cell, face)]) continue;
      has_faces = true;
      const auto where = [&] { return to_text(mesh.points[mesh.face_name(cell, face)], mesh.dim); };
      if (domain.neighbours[cell][face] >= 0) {
        throw input_error(
            fmt::format("{}: the face at {} lies between two cells. Conditions go on outer faces; "
                        "the fluid-solid interface needs none.",
                        boundary.origin, where()));
      }
      const Kind kind = keys.apply(domain.is_fluid(cell));
      if (kind == Kind::interior) continue;
      FaceCondition& condition = conditions[cell][face];
      if (condition.boundary != nullptr) {
        throw input_error(fmt::format("{}: the face at {} already has a condition from {}.",
                                      boundary.origin, where(), condition.boundary->origin));
      }
      condition = {kind, &boundary, kind == Kind::slip ? planes.normal(cell, face) : Point{}};
    }
  }
  // An entry for a part that the case leaves out does no harm, and lets one file serve both.
  if (has_faces) keys.check_all_used();
}

}  // namespace

Conditions bind_boundaries(const Domain& domain, const Problem& problem) {
  const Mesh& mesh = domain.mesh;
  Conditions conditions(mesh.cells());
  for (const Boundary& boundary : problem.boundaries) bind(domain, boundary, conditions);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      FaceCondition& condition = conditions[cell][face];
      if (domain.neighbours[cell][face] >= 0 || condition.boundary != nullptr) continue;
      condition.kind = Kind::natural;
      if (!domain.is_fluid(cell)) continue;
      const int name = mesh.face_name(cell, face);
      const auto groups = domain.groups_at(name);
      throw input_error(fmt::format(
          "{}: the outer face at {} has no boundary condition. {}", problem.fluid->origin,
          to_text(mesh.points[name], mesh.dim),
          groups.empty() ? fmt::format("It is in no physical group of {}.", problem.mesh.name)
                         : fmt::format("Give the fluid one under [boundary.{}].\n  Its groups: {}",
                                       groups.front(), to_text(groups))));
    }
  }
  return conditions;
}

}  // namespace osier
