#include "solvers/fsi/rest_pressure.hpp"

#include <algorithm>

#include "core/mesh/cell_map.hpp"

namespace osier {

RestPressure::RestPressure(const Level& level, const std::vector<double>& outlets) : level_(level) {
  const Domain& domain = level.domain;
  std::map<const Boundary*, double> beyond;
  for (const Boundary& entry : domain.problem.boundaries) {
    if (entry.outlet) beyond.emplace(&entry, outlets.at(beyond.size()));
  }
  for (const int cell : domain.bodies.fluids) centres_.push_back(domain.mesh.centre(cell));
  domain.for_each_face([&](int cell, int face) {
    const FaceCondition& condition = domain.conditions[cell][face];
    if (!condition.is_open() || !domain.is_fluid(cell)) return;
    openings_.push_back({condition.boundary, domain.mesh.face_centre(cell, face),
                         domain.bodies.fluid_of[cell], beyond[condition.boundary]});
  });
}

std::vector<RestPressure::Hydrostatic> RestPressure::at(double time) const {
  const Problem& problem = level_.domain.problem;
  std::vector<Hydrostatic> bodies;
  for (const Point& centre : centres_) {
    const FluidRegion& fluid = problem.fluid.value();
    bodies.push_back({0, fluid.density * evaluate(fluid.gravity, centre, time)});
  }
  std::vector<double> least(bodies.size(), HUGE_VAL);
  for (const auto& [entry, place, body, outlet_pressure] : openings_) {
    const double pressure = outlet_pressure + (entry->pressure ? entry->pressure(place, time) : 0);
    if (std::abs(pressure) >= least[body]) continue;
    least[body] = std::abs(pressure);
    bodies[body].pressure = pressure + dot(bodies[body].gradient, centres_[body] - place);
  }
  return bodies;
}

void RestPressure::add_to(const Vector& state, const std::vector<WeightedTime>& terms) const {
  std::vector<Hydrostatic> sums(centres_.size());
  for (const auto& [weight, time] : terms) {
    const std::vector<Hydrostatic> bodies = at(time);
    for (size_t i = 0; i < sums.size(); ++i) {
      sums[i] = {sums[i].pressure + weight * bodies[i].pressure,
                 sums[i].gradient + weight * bodies[i].gradient};
    }
  }
  const auto is_zero = [](const Hydrostatic& sum) {
    return sum.pressure == 0 && norm(sum.gradient) == 0;
  };
  if (std::all_of(sums.begin(), sums.end(), is_zero)) return;
  const LocalMesh& mesh = level_.mesh();
  std::vector<double> values(level_.space.layout().pressures);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const int body = level_.domain.bodies.fluid_of[mesh.coarse_cell(cell)];
    if (body < 0) continue;
    const Hydrostatic& sum = sums[body];
    const auto pressure_at = [&](const Point& point) {
      return sum.pressure + dot(sum.gradient, point - centres_[body]);
    };
    const auto value = [&](int k) -> double& { return values[level_.space.pressure_of(cell, k)]; };
    if (mesh.is_native()) {
      for (int k = 0; k < mesh.reference(cell).vertices; ++k)
        value(k) = pressure_at(mesh.points[mesh.nodes_of(cell)[k]]);
      continue;
    }
    value(0) = pressure_at(mesh.centre(cell));
    if (norm(sum.gradient) == 0) continue;
    const Point slopes =
        dot(sum.gradient, CellMap(mesh, cell).jacobian(mesh.reference(cell).at_centre));
    for (int axis = 0; axis < mesh.dim; ++axis) value(axis + 1) = slopes[axis];
  }
  const Vector change = level_.make_vector("osier::system::rest");
  upload(values, level_.space.pressure(change));
  level_.space.keep_owned(level_.fields, change);
  level_.sealed.remove_mean_pressure(change);
  add(state, 1, change);
}

}  // namespace osier
