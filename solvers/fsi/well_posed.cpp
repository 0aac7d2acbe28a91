#include "solvers/fsi/well_posed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"
#include "solvers/fsi/coupled_system.hpp"
#include "solvers/fsi/span.hpp"

namespace osier {
namespace {

/// Counts the rigid motions, three shifts and three turns, that a set of supports stops.
class Supports {
 public:
  /// A point, relative to the body and its size, that cannot move along a unit vector.
  void add(const Point& position, const Point& direction) { add(motions_of(position, direction)); }
  /// Two that must move alike.
  void tie(const Point& one, const Point& along, const Point& other, const Point& other_along) {
    add(motions_of(one, along) - motions_of(other, other_along));
  }
  int stopped() const { return static_cast<int>(stopped_.size()); }

 private:
  static Vec<double, 6> motions_of(const Point& position, const Point& direction) {
    const Point moment = cross(position, direction);
    return {{direction[0], direction[1], direction[2], moment[0], moment[1], moment[2]}};
  }
  void add(Vec<double, 6> row) {
    for (const auto& known : stopped_) row = row - dot(row, known) * known;
    if (norm(row) > 1e-5) stopped_.push_back((1 / norm(row)) * row);
  }

  std::vector<Vec<double, 6>> stopped_;
};

int free_rigid_motions(const Domain& domain, const std::vector<int>& body) {
  const Mesh& mesh = domain.mesh;
  const int dim = mesh.dim;
  const Point centre = mesh.centre(body.front());
  double size = 0;
  for (const int cell : body)
    size = std::max(size, norm(mesh.points[*mesh.nodes_of(cell)] - centre));
  Supports supports;
  const auto relative = [&](const Point& point) { return (1 / size) * (point - centre); };
  // A ring can only shift along the axis.
  for (int k = 0; k < 2 && domain.is_axisymmetric(); ++k)
    supports.add(k * along_axis(0), along_axis(1));
  for (const int cell : body) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      const FaceCondition& condition = domain.conditions[cell][face];
      if (condition.kind > FaceCondition::Kind::slip) return 0;
      if (condition.boundary == nullptr) continue;
      const Point middle = mesh.face_centre(cell, face);
      if (condition.boundary->spring && condition.boundary->spring(middle, 0) > 0) return 0;
      if (condition.kind == FaceCondition::Kind::slip && !condition.normal)
        supports.add(relative(middle), face_normal(mesh, cell, face));
      for (const int node : mesh.face_nodes(cell, face)) {
        const Point& point = mesh.points[node];
        if (condition.normal) supports.add(relative(point), *condition.normal);
        for (int axis = 0; axis < dim; ++axis) {
          if (condition.gives(axis)) supports.add(relative(point), along_axis(axis));
          if (condition.seam != FaceCondition::Side::upstream) continue;
          const Seam& seam = domain.seams.at(condition.boundary);
          supports.tie(relative(point), along_axis(axis), relative(seam(point)),
                       seam.turn * along_axis(axis));
        }
      }
    }
  }
  return dim * (dim + 1) / 2 - supports.stopped();
}

}  // namespace

void check_solids_are_held(const Domain& domain) {
  std::vector<bool> seen(domain.mesh.cells());
  const auto is_solid = [&](int cell) { return !domain.is_fluid(cell); };
  for (int cell = 0; cell < domain.mesh.cells(); ++cell) {
    if (seen[cell] || !is_solid(cell)) continue;
    if (free_rigid_motions(domain, domain.connected_cells(cell, is_solid, seen)) <= 0) continue;
    throw input_error(
        fmt::format("{}: the solid at {} is free to move as a whole, so it has no steady state. "
                    "Hold it with a displacement, a wall, a spring or enough slip planes.",
                    domain.regions[domain.region_of[cell]]->origin,
                    to_text(domain.mesh.centre(cell), domain.mesh.dim)));
  }
}

namespace {

void check_sealed_volumes(CoupledSystem& system, double time) {
  // The sum of the constraint rows depends on the boundary values alone.
  const Level& level = system.level();
  Stage at_rest;
  at_rest.time = at_rest.end_time = time;
  system.set_stage(at_rest);
  system.set_state(level.make_vector("osier::check::rest"));
  const Vector values = system.boundary_defect();
  if (const auto& settings = level.domain.problem.time;
      settings && level.domain.moves() && !level.domain.has_solid()) {
    // Adds the speed of moving walls.
    const Vector speeds = level.boundary.values_at(level.fields, time, 1e-3 * settings->step, 1);
    add(values, 1, speeds);
    add(values, -1, level.boundary.values_at(level.fields, time, 0, 1));
  }
  system.set_state(values);
  const Vector rows = system.cell_residual();
  constexpr double interpolation_error = 0.02;
  const Domain& domain = level.domain;
  const double rounding = 1e-10 * level.ranks().max(local_max(values)) *
                          std::pow(domain.extent, domain.mesh.dim - 1) * domain.typical_depth;
  for (int body = 0; body < level.sealed.size(); ++body) {
    const double imbalance = level.sealed.imbalance(body, rows, rounding);
    if (!(std::abs(imbalance) > interpolation_error)) continue;
    const int cell = domain.bodies.sealed[body].first_cell;
    throw input_error(fmt::format(
        domain.is_fluid(cell)
            ? "{}: the fluid at {} is enclosed, but its boundary velocities carry a net flow {}. "
              "Balance them, or open a boundary with a pressure or type = \"outflow\"."
            : "{}: the solid at {} is incompressible and held all round, but its boundary "
              "displacements move {}ward on balance. Balance them, or leave a boundary free.",
        domain.regions[domain.region_of[cell]]->origin,
        to_text(domain.mesh.centre(cell), domain.mesh.dim), imbalance > 0 ? "in" : "out"));
  }
}

}  // namespace

void check_sealed_volumes(const Level& level) {
  if (level.sealed.size() == 0) return;
  CoupledSystem system(level);
  const auto& time = level.domain.problem.time;
  if (!time) return check_sealed_volumes(system, 0);
  // Uneven times, which no waveform vanishes at throughout.
  for (double t = time->end; t > time->step / 2; t *= 0.77) check_sealed_volumes(system, t);
}

}  // namespace osier
