#include "solvers/output/wall.hpp"

namespace osier {
namespace {

/// Adds (phi, rho (u' + (grad u) b - g)) + (grad phi, sigma) over one cell of the fluid.
void add_cell_rows(const HostSolution& solution, const HostSolution& rate, double time, int cell,
                   std::vector<Point>& rows) {
  const Level& level = solution.level;
  const LocalMesh& mesh = level.mesh();
  const Material& material = level.material(cell);
  const Fluid fluid = material.fluid();
  const VectorField& gravity = level.domain.regions.front()->gravity;
  const auto values = solution.on(cell);
  const CellMap map(mesh, cell);
  const CellField acceleration(mesh, cell, rate.velocity);
  const CellField mesh_velocity(mesh, cell, rate.displacement);
  const ReferenceCell& reference = mesh.reference(cell);
  for (size_t q = 0; q < reference.rule.size(); ++q) {
    const Shapes& shapes = reference.at_points[q];
    const Sample here = values.at(shapes);
    const Flow<double, 3> flow{acceleration.value(shapes),
                               fluid.convection * here.velocity - mesh_velocity.value(shapes),
                               here.grad_u, here.pressure};
    auto [force, stress] = fluid.terms(fluid.viscosity.at(here.grad_u), flow,
                                       evaluate(gravity, map.value(shapes), time));
    if (material.axisymmetric) force[1] += 2 * M_PI * stress[2][2] / here.jacobian[2][2];
    const double volume = reference.rule[q].weight * determinant(here.jacobian);
    const Matrix flux = stress * transpose(inverse(here.jacobian));
    for (int k = 0; k < reference.size(); ++k)
      rows[mesh.nodes_of(cell)[k]] +=
          volume * (shapes.value[k] * force + flux * shapes.gradient[k]);
  }
}

}  // namespace

std::vector<Point> unstabilized_rows(const Wall& wall, const HostSolution& solution,
                                     const HostSolution& rate, double time) {
  std::vector<Point> rows(wall.level.mesh().nodes());
  wall.level.ranks().share_errors([&] {
    for (const int cell : wall.cells) add_cell_rows(solution, rate, time, cell, rows);
  });
  return rows;
}

}  // namespace osier
