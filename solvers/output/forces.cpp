#include "solvers/output/forces.hpp"

#include <algorithm>
#include <map>

#include "solvers/fsi/span.hpp"

namespace osier {
namespace {

/// The directions in which each node's row counts.
using Counted = std::map<int, Span>;

Span held_directions(const Level& level, const CellFace& at) {
  const FaceCondition& condition =
      level.domain.conditions[level.mesh().coarse_cell(at.cell)][at.face];
  Span span;
  if (condition.kind == FaceCondition::Kind::slip)
    span.add(face_normal(level.mesh(), at.cell, at.face));
  for (int axis = 0; axis < level.mesh().dim; ++axis) {
    if (condition.kind > FaceCondition::Kind::slip || condition.gives(axis))
      span.add(along_axis(axis));
  }
  return span;
}

Span all_directions() { return {plus_identity(Matrix{}, 1.0)}; }

void count_nodes(const LocalMesh& mesh, const CellFace& at, const Span& directions,
                 Counted& counted) {
  for (const int node : mesh.face_nodes(at.cell, at.face)) {
    for (const Point& row : directions.projector.entries) counted[node].add(row);
  }
}

/// The test functions of nodes on the rim reach onto another face. This is its share of their rows.
Point share_of_other(const HostSolution& solution, const CellFace& at, const Span& directions,
                     const Counted& counted) {
  const LocalMesh& mesh = solution.level.mesh();
  const ReferenceCell::Face& side = mesh.reference(at.cell).faces[at.face];
  Point sum{};
  for (const int k : side.nodes) {
    const auto found = counted.find(mesh.nodes_of(at.cell)[k]);
    if (found == counted.end() || at.cell >= mesh.owned_cells) continue;
    int q = 0;
    for (const Shapes& shapes : side.at_points) {
      const Sample here = solution.on(at.cell).at(shapes);
      const Point traction = directions.projector * (here.stress * side.area_vector(here.jacobian));
      sum += (shapes.value[k] * side.weight(q++)) * (found->second.projector * traction);
    }
  }
  return sum;
}

Point spring_force(const HostSolution& solution, const CellFace& at, const Boundary& entry) {
  const LocalMesh& mesh = solution.level.mesh();
  const ReferenceCell::Face& side = mesh.reference(at.cell).faces[at.face];
  const CellMap map(mesh, at.cell);
  const auto values = solution.on(at.cell);
  const std::vector<Point>& preload = solution.level.solids.predisplacement;
  Point sum{};
  int q = 0;
  for (const Shapes& shapes : side.at_points) {
    Sample here = values.at(shapes);
    if (!preload.empty()) here.displacement += CellField(mesh, at.cell, preload).value(shapes);
    const double area = side.weight(q++) * solution.level.domain.depth_at(map.value(shapes)) *
                        norm(side.area_vector(map.jacobian(shapes)));
    if (entry.spring) sum += (-area * entry.spring(map.value(shapes), 0)) * here.displacement;
    if (entry.damper) sum += (-area * entry.damper(map.value(shapes), 0)) * here.velocity;
  }
  return sum;
}

/// Adds the counted rows to this rank's sum, and all ranks' together.
Point total(const Level& level, const std::vector<Point>& rows, const Counted& counted, Point sum) {
  for (const auto& [node, directions] : counted) sum += directions.projector * rows[node];
  level.ranks().reduce(sum.entries, 3, MPI_SUM);
  // Radial forces cancel around the axis.
  if (level.domain.is_axisymmetric()) sum[1] = 0;
  return sum;
}

}  // namespace

Point fluid_force(const HostSolution& solution, const std::vector<Point>& rows,
                  const FaceTest& is_chosen) {
  const Level& level = solution.level;
  Counted counted;
  std::vector<CellFace> others;
  for (const CellFace& at : level.boundary.wetted_faces) {
    is_chosen(level.mesh().coarse_cell(at.cell), at.face)
        ? count_nodes(level.mesh(), at, all_directions(), counted)
        : others.push_back(at);
  }
  Point sum{};
  for (const CellFace& at : others)
    sum = sum - share_of_other(solution, at, all_directions(), counted);
  return Point{} - total(level, rows, counted, sum);
}

Point support_reaction(const HostSolution& solution, const std::vector<Point>& rows,
                       const FaceTest& is_chosen) {
  const Level& level = solution.level;
  Counted counted;
  std::vector<CellFace> others;
  Point sum{};
  for (const BoundFace& face : level.boundary.faces()) {
    const CellFace at{face.cell, face.face};
    if (!is_chosen(level.mesh().coarse_cell(at.cell), at.face)) {
      others.push_back(at);
      continue;
    }
    count_nodes(level.mesh(), at, held_directions(level, at), counted);
    const bool is_loaded =
        face.condition->kind <= FaceCondition::Kind::slip && at.cell < level.mesh().owned_cells;
    if (is_loaded) sum += spring_force(solution, at, *face.condition->boundary);
  }
  for (const CellFace& at : others)
    sum = sum - share_of_other(solution, at, held_directions(level, at), counted);
  return total(level, rows, counted, sum);
}

}  // namespace osier
