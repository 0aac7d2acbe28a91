#include "solvers/fsi/seams.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/mesh/point_search.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// The outer faces of one group.
struct SeamSide {
  SeamSide(const Domain& domain, const std::string& group, const std::string& origin) {
    const Mesh& mesh = domain.mesh;
    const std::vector<bool> in_group = domain.faces_of(group, origin);
    domain.for_each_face([&](int cell, int face) {
      if (!in_group[mesh.face_name(cell, face)]) return;
      if (domain.neighbours[cell][face] >= 0) {
        throw input_error(
            fmt::format("{}: the face at {} lies between two cells, and cannot be periodic.",
                        origin, to_text(mesh.face_centre(cell, face), mesh.dim)));
      }
      faces.push_back({cell, face});
      centres.push_back(mesh.face_centre(cell, face));
      normal += face_normal(mesh, cell, face);
    });
    for (const Point& point : centres) centre += (1 / static_cast<double>(centres.size())) * point;
  }

  std::vector<CellFace> faces;
  std::vector<Point> centres;
  /// Over the faces, without weights, so that both move with them exactly.
  Point centre{};
  Point normal{};
};

/// The turn about an axis that brings one vector over another. Not finite if either lies along it.
Matrix turn_about(const Point& axis, const Point& from, const Point& to) {
  const Point along = unit(axis);
  const Point a = unit(from - dot(from, along) * along);
  const Point b = unit(to - dot(to, along) * along);
  return outer(along, along) + outer(b, a) + outer(cross(along, b), cross(along, a));
}

/// For each upstream face, the downstream one. Shorter if one has none.
std::vector<int> match_faces(const Domain& domain, const SeamSide& up, const SeamSide& down,
                             const Seam& seam) {
  const PointSearch search(down.centres);
  std::vector<int> twins;
  for (size_t i = 0; i < up.faces.size(); ++i) {
    const auto [cell, face] = up.faces[i];
    const std::vector<int> nodes = domain.mesh.face_nodes(cell, face);
    const double slack = 1e-3 * norm(domain.mesh.points[nodes[1]] - domain.mesh.points[nodes[0]]);
    const std::vector<int> near = search.within(seam(up.centres[i]), slack);
    if (near.empty()) break;
    const CellFace& twin = down.faces[near[0]];
    const double facing = dot(seam.turn * face_normal(domain.mesh, cell, face),
                              face_normal(domain.mesh, twin.cell, twin.face));
    if (!(facing < -0.99) || domain.is_fluid(twin.cell) != domain.is_fluid(cell)) break;
    twins.push_back(near[0]);
  }
  return twins;
}

void bind_seam(Domain& domain, const Boundary& entry, FaceConditions& conditions) {
  const SeamSide up(domain, entry.group, entry.origin);
  const SeamSide down(domain, entry.periodic, entry.origin);
  if (up.faces.empty() && down.faces.empty()) return;
  for (const SeamSide* side : {&up, &down}) {
    for (const auto& [cell, face] : side->faces) {
      FaceCondition& condition = conditions[cell][face];
      if (condition.boundary != nullptr) {
        throw input_error(fmt::format(
            "{}: the face at {} already has a condition from {}. One entry serves both sides.",
            entry.origin, to_text(domain.mesh.face_centre(cell, face), domain.mesh.dim),
            condition.boundary->origin));
      }
      condition = {FaceCondition::Kind::natural, &entry, std::nullopt};
      condition.seam =
          side == &up ? FaceCondition::Side::upstream : FaceCondition::Side::downstream;
    }
  }
  std::vector<Matrix> turns{plus_identity(Matrix{}, 1.0)};
  for (const Point& axis :
       {Point{{0, 0, 1}}, Point{{0, 1, 0}}, Point{{1, 0, 0}}, cross(up.normal, down.normal),
        cross(up.normal, down.centre - up.centre)}) {
    const Matrix turn = turn_about(axis, up.normal, -1.0 * down.normal);
    const bool stays_in_mesh = domain.mesh.dim == 3 || turn[2][2] > 0.5;
    if (std::isfinite(trace(turn)) && stays_in_mesh && !domain.is_axisymmetric())
      turns.push_back(turn);
  }
  for (const Matrix& turn : turns) {
    const Seam seam{turn, down.centre - turn * up.centre};
    if (up.faces.size() != down.faces.size()) break;
    const std::vector<int> twins = match_faces(domain, up, down, seam);
    if (twins.size() < up.faces.size()) continue;
    domain.seams[&entry] = seam;
    for (size_t i = 0; i < twins.size(); ++i) {
      domain.across_seams.emplace(up.faces[i].cell, down.faces[twins[i]].cell);
      domain.across_seams.emplace(down.faces[twins[i]].cell, up.faces[i].cell);
    }
    return;
  }
  throw input_error(fmt::format(
      "{}: no shift or turn brings its {} faces onto the {} of \"{}\". Both need the same mesh; in "
      "Gmsh, Periodic {} gives them that.",
      entry.origin, up.faces.size(), down.faces.size(), entry.periodic,
      domain.mesh.dim == 2 ? "Curve" : "Surface"));
}

}  // namespace

void bind_seams(Domain& domain, FaceConditions& conditions) {
  domain.across_seams.clear();
  for (const Boundary& entry : domain.problem.boundaries) {
    if (!entry.periodic.empty()) bind_seam(domain, entry, conditions);
  }
}

}  // namespace osier
