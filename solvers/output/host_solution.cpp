#include "solvers/output/host_solution.hpp"

namespace osier {

HostSolution::HostSolution(const Level& on_level, const Vector& x) : level(on_level) {
  const Vector state = clone("osier::output::state", x);
  level.space.fill_ghost_cells(level.fields, state);
  const int dim = level.mesh().dim;
  velocity = to_points(level.space.velocity(state), dim);
  displacement = level.fields == Fields::coupled ? to_points(level.space.displacement(state), dim)
                                                 : std::vector<Point>(velocity.size());
  pressure = to_host(level.space.pressure(state));
}

void HostSolution::for_each_wetted_face(const std::function<void(int, int)>& visit) const {
  const LocalMesh& mesh = level.mesh();
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      if (level.domain.is_wetted(mesh.coarse_cell(cell), face) && mesh.on_coarse_face(cell, face)) {
        visit(cell, face);
      }
    }
  }
}

HostSolution::Cell::Cell(const HostSolution& solution, int cell)
    : dim_(solution.level.mesh().dim),
      material_(solution.level.material(cell)),
      map_(solution.level.mesh(), cell),
      velocity_(solution.level.mesh(), cell, solution.velocity),
      displacement_(solution.level.mesh(), cell, solution.displacement),
      basis_(map_.pressure_basis()) {
  const int count = pressures_per_cell(dim_);
  for (int k = 0; k < count; ++k) pressure_[k] = solution.pressure[cell * count + k];
}

Sample HostSolution::Cell::at(const Shapes& shapes) const {
  const Matrix dX = map_.jacobian(shapes);
  const Matrix dd = displacement_.reference_gradient(shapes);
  Sample sample{velocity_.value(shapes), displacement_.value(shapes),
                multiplier(map_.value(shapes)), Matrix{}, dX + dd};
  if (material_.is_fluid()) {
    const Matrix grad_u = velocity_.reference_gradient(shapes) * inverse(sample.jacobian);
    sample.stress = Fluid::stress(material_.viscosity.at(grad_u), grad_u, sample.pressure);
  }
  material_.visit_solid([&](const auto& solid) {
    sample.stress = solid.cauchy_stress(dd * inverse(dX), sample.pressure);
  });
  if (!material_.incompressible) sample.pressure = -trace(sample.stress) / 3;
  return sample;
}

Sample HostSolution::Cell::near_node(int k) const {
  const Shapes& node = shapes_at_nodes(dim_)[k];
  const bool flat = determinant(map_.jacobian(node) * basis_.to_local) < 0.01;
  return at(flat ? shapes_at_gauss_points(dim_)[k] : node);
}

}  // namespace osier
