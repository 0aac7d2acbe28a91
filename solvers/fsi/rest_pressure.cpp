#include "solvers/fsi/rest_pressure.hpp"

#include "core/mesh/cell_map.hpp"

namespace osier {
namespace {

struct Hydrostatic {
  Point place{};
  std::optional<double> pressure;
  Point gradient{};

  double at(const Point& position) const {
    return pressure.value_or(0) + dot(gradient, position - place);
  }
};

std::vector<Hydrostatic> find_levels(const Domain& domain, double time) {
  const Mesh& mesh = domain.mesh;
  std::vector<Hydrostatic> bodies;
  for (const int cell : domain.bodies.fluids) {
    const FluidRegion& fluid = domain.problem.fluid.value();
    const Point centre = mesh.centre(cell);
    bodies.push_back({centre, std::nullopt, fluid.density * evaluate(fluid.gravity, centre, time)});
  }
  domain.for_each_face([&](int cell, int face) {
    const FaceCondition& condition = domain.conditions[cell][face];
    if (!condition.is_open() || !domain.is_fluid(cell)) return;
    const Boundary& entry = *condition.boundary;
    const Point place = mesh.face_centre(cell, face);
    double pressure = entry.pressure ? entry.pressure(place, time) : 0;
    if (entry.outlet && domain.problem.time) pressure += entry.outlet->initial_pressure;
    if (entry.outlet && !domain.problem.time && entry.outlet->distal_pressure)
      pressure += entry.outlet->distal_pressure({}, time);
    Hydrostatic& body = bodies[domain.bodies.fluid_of[cell]];
    if (!body.pressure || std::abs(pressure) < std::abs(*body.pressure))
      body = {place, pressure, body.gradient};
  });
  return bodies;
}

}  // namespace

Vector rest_pressure(const Level& level, double time) {
  const LocalMesh& mesh = level.mesh();
  const std::vector<Hydrostatic> bodies = find_levels(level.domain, time);
  std::vector<double> values(level.space.layout().pressures);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (!level.material(cell).is_fluid()) continue;
    const Hydrostatic& body = bodies[level.domain.bodies.fluid_of[mesh.coarse_cell(cell)]];
    const auto value = [&](int k) -> double& { return values[level.space.pressure_of(cell, k)]; };
    if (mesh.is_native()) {
      for (int k = 0; k < mesh.reference(cell).vertices; ++k)
        value(k) = body.at(mesh.points[mesh.nodes_of(cell)[k]]);
      continue;
    }
    value(0) = body.at(mesh.centre(cell));
    if (norm(body.gradient) == 0) continue;
    const Point slopes =
        dot(body.gradient, CellMap(mesh, cell).jacobian(mesh.reference(cell).at_centre));
    for (int axis = 0; axis < mesh.dim; ++axis) value(axis + 1) = slopes[axis];
  }
  Vector state = level.make_vector("osier::system::rest");
  upload(values, level.space.pressure(state));
  level.space.keep_owned(level.fields, state);
  level.sealed.remove_mean_pressure(state);
  return state;
}

}  // namespace osier
