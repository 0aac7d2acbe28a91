#include "solvers/output/host_solution.hpp"

#include <numeric>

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
  for (const auto& [cell, face] : level.boundary.wetted_faces) visit(cell, face);
}

HostSolution::Cell::Cell(const HostSolution& solution, int cell)
    : reference_(solution.level.mesh().reference(cell)),
      material_(solution.level.material(cell)),
      map_(solution.level.mesh(), cell),
      velocity_(solution.level.mesh(), cell, solution.velocity),
      displacement_(solution.level.mesh(), cell, solution.displacement),
      basis_(map_.pressure_basis()) {
  const Space& space = solution.level.space;
  for (int k = 0, count = space.layout_of(cell).pressures; k < count; ++k) {
    pressure_[k] = solution.pressure[space.pressure_of(cell, k)];
  }
  if (material_.is_general) fit_stress(solution.level.solids, cell);
}

void HostSolution::Cell::fit_stress(const SolidFields& fields, int cell) {
  const auto stress_at = [&](const Shapes& shapes) {
    const auto [sample, H] = motion_at(shapes);
    return GeneralSolid<double>{fields.at(cell, shapes), &material_}.cauchy_stress(H,
                                                                                   sample.pressure);
  };
  if (has_affine_basis(reference_, material_.axisymmetric)) {
    fitted_stress_.assign(reference_.size(), stress_at(reference_.at_centre));
    return;
  }
  double volume = 0;
  Point centroid{};
  for (const auto& point : reference_.rule) {
    volume += point.weight;
    centroid += point.weight * point.position;
  }
  centroid = (1 / volume) * centroid;
  Matrix moments{};
  moments[2][2] = reference_.dim == 2 ? 1 : 0;
  for (const auto& point : reference_.rule)
    moments += outer(point.weight * (point.position - centroid), point.position - centroid);
  fitted_stress_.assign(reference_.size(), Matrix{});
  for (size_t q = 0; q < reference_.rule.size(); ++q) {
    const Matrix weighted = reference_.rule[q].weight * stress_at(reference_.at_points[q]);
    const Point slope = inverse(moments) * (reference_.rule[q].position - centroid);
    for (int k = 0; k < reference_.size(); ++k)
      fitted_stress_[k] += (1 / volume + dot(slope, reference_.nodes[k] - centroid)) * weighted;
  }
}

double HostSolution::Cell::multiplier(const Shapes& shapes, const Point& position) const {
  return std::inner_product(pressure_.begin(), pressure_.end(), basis_.at(shapes, position).begin(),
                            0.0);
}

std::pair<Sample, Matrix> HostSolution::Cell::motion_at(const Shapes& shapes) const {
  Matrix dX = map_.jacobian(shapes);
  Matrix dd = displacement_.reference_gradient(shapes);
  Matrix du = velocity_.reference_gradient(shapes);
  const Point position = map_.value(shapes);
  Sample sample{
      velocity_.value(shapes), displacement_.value(shapes), multiplier(shapes, position), {}, {}};
  if (material_.axisymmetric) {
    // See `revolved`. On the axis the values vanish, so they are taken a little way off it.
    const Point outward = inverse(dX) * Point{{0, 1, 0}};
    const double off = position[1] * norm(outward) < 1e-6 ? 1e-6 / norm(outward) : 0;
    const auto turning = [&](const Matrix& gradient, const Point& value) {
      return 2 * M_PI * (value[1] + off * dot(gradient[1], outward));
    };
    dX[2][2] = turning(dX, position);
    dd[2][2] = turning(dd, sample.displacement);
    du[2][2] = turning(du, sample.velocity);
  }
  sample.jacobian = dX + dd;
  if (material_.is_fluid()) sample.grad_u = du * inverse(sample.jacobian);
  return {sample, material_.is_fluid() ? Matrix{} : dd * inverse(dX)};
}

Sample HostSolution::Cell::at(const Shapes& shapes) const {
  const auto motion = motion_at(shapes);
  Sample sample = motion.first;
  if (material_.is_fluid()) {
    sample.stress =
        Fluid::stress(material_.viscosity.at(sample.grad_u), sample.grad_u, sample.pressure);
  } else if (material_.is_general) {
    for (int k = 0; k < reference_.size(); ++k)
      sample.stress += shapes.value[k] * fitted_stress_[k];
  } else {
    material_.visit_solid([&](const auto& solid) {
      sample.stress = solid.cauchy_stress(motion.second, sample.pressure);
    });
  }
  if (!material_.incompressible) sample.pressure = -trace(sample.stress) / 3;
  return sample;
}

Sample HostSolution::Cell::near_node(int k) const {
  const Shapes& node = reference_.at_nodes[k];
  const bool flat = determinant(map_.jacobian(node) * basis_.to_local) < 0.01;
  return at(!flat ? node : basis_.is_nodal ? reference_.at_centre : reference_.at_points[k]);
}

double deformed_volume(const Level& level, int cell, const std::vector<Point>& displacement) {
  const LocalMesh& mesh = level.mesh();
  const CellMap map(mesh, cell);
  if (displacement.empty() && !level.domain.is_axisymmetric()) return map.volume();
  const ReferenceCell& reference = mesh.reference(cell);
  double volume = 0;
  for (size_t q = 0; q < reference.rule.size(); ++q) {
    const Shapes& shapes = reference.at_points[q];
    Matrix jacobian = map.jacobian(shapes);
    Point position = map.value(shapes);
    if (!displacement.empty()) {
      const CellField moved(mesh, cell, displacement);
      jacobian += moved.reference_gradient(shapes);
      position += moved.value(shapes);
    }
    volume += reference.rule[q].weight * determinant(jacobian) * level.domain.depth_at(position);
  }
  return volume;
}

}  // namespace osier
