#include "solvers/output/monitors.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"

namespace osier {
namespace {

/// In reference coordinates: closer than this to a face is on it.
constexpr double on_face = 1e-6;
/// A quadratic face misses the curve that it stands for by a little.
constexpr double outside_allowed = 0.02;

double distance_outside(const Point& reference) {
  double distance = 0;
  for (const double value : reference.entries) distance = std::max(distance, std::abs(value) - 1);
  return distance;
}

/// Calls `visit` with the id and the reference point of each descendant that holds a point.
template <class Visit>
void descend(int dim, int generations, std::int64_t id, const Point& reference, double slack,
             const Visit& visit) {
  if (generations == 0) return visit(id, reference);
  for (int child = 0; child < children_per_cell(dim); ++child) {
    Point inner{};
    for (int axis = 0; axis < dim; ++axis) {
      inner[axis] = 2 * reference[axis] + 1 - 2 * digit(child, axis, 2);
    }
    if (distance_outside(inner) > 2 * slack) continue;
    descend(dim, generations - 1, id * children_per_cell(dim) + child, inner, 2 * slack, visit);
  }
}

}  // namespace

Monitors::Monitors(const Domain& domain, const std::vector<Monitor>& monitors) : domain_(domain) {
  for (const Monitor& monitor : monitors) {
    if (monitor.kind == Monitor::Kind::point) {
      placed_.push_back({&monitor, locate(monitor), {}});
    } else {
      placed_.push_back({&monitor, {}, wetted_faces(monitor)});
    }
  }
}

std::vector<Monitors::Location> Monitors::locate(const Monitor& monitor) const {
  std::vector<Location> found;
  double nearest = outside_allowed;
  for (int cell = 0; cell < domain_.mesh.cells(); ++cell) {
    const Point& centre = domain_.mesh.centre(cell);
    double reach = 0;
    std::for_each(domain_.mesh.nodes_of(cell), domain_.mesh.nodes_of(cell + 1), [&](int node) {
      reach = std::max(reach, norm(domain_.mesh.points[node] - centre));
    });
    if (norm(monitor.point - centre) > 1.5 * reach) continue;
    if (const auto reference = CellMap(domain_.mesh, cell).locate(monitor.point)) {
      nearest = std::min(nearest, distance_outside(*reference));
      found.push_back({cell, *reference});
    }
  }
  std::vector<Location> locations;
  for (Location& location : found) {
    if (distance_outside(location.reference) > nearest + on_face) continue;
    for (double& value : location.reference.entries) value = std::clamp(value, -1.0, 1.0);
    // The fluid's cells come first, and on the interface it is the fluid's pressure that counts.
    if (locations.empty() ||
        domain_.is_fluid(location.cell) == domain_.is_fluid(locations[0].cell)) {
      locations.push_back(location);
    }
  }
  if (locations.empty()) {
    throw input_error(fmt::format("{}: the point {} lies outside the fluid and the solid.",
                                  monitor.origin, to_text(monitor.point, domain_.mesh.dim)));
  }
  return locations;
}

std::vector<bool> Monitors::wetted_faces(const Monitor& monitor) const {
  const Mesh& mesh = domain_.mesh;
  std::vector<bool> wetted(mesh.nodes());
  for (const std::string& group : monitor.groups) {
    const auto in_group = domain_.faces_of(group, monitor.origin);
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
        const int name = mesh.face_name(cell, face);
        if (in_group[name] && domain_.is_wetted(cell, face)) wetted[name] = true;
      }
    }
  }
  if (std::find(wetted.begin(), wetted.end(), true) == wetted.end()) {
    throw input_error(fmt::format("{}: no face of {} bounds the fluid.", monitor.origin,
                                  to_text(monitor.groups)));
  }
  return wetted;
}

Sample Monitors::sample(const HostSolution& solution, const Placed& placed) {
  // The pressure jumps between cells, so take the mean over all that hold the point.
  const LocalMesh& mesh = solution.level.mesh();
  Vec<Point, 3> sums{};
  for (const auto& [coarse, reference] : placed.locations) {
    descend(mesh.dim, mesh.level, coarse, reference, on_face,
            [&](std::int64_t id, const Point& at) {
              const int cell = mesh.find_cell(id);
              if (cell < 0 || cell >= mesh.owned_cells) return;
              const Sample here = solution.on(cell).at(Shapes(mesh.dim, at));
              sums += Vec<Point, 3>{{here.velocity, here.displacement, {{here.pressure, 1, 0}}}};
            });
  }
  solution.level.ranks().reduce(&sums[0][0], 9, MPI_SUM);
  const Vec<Point, 3> means = (1 / sums[2][1]) * sums;
  return {means[0], means[1], means[2][0], {}, {}};
}

Point Monitors::force(const HostSolution& solution, const std::vector<Point>& reactions,
                      const Placed& placed) const {
  // The momentum rows of the faces' nodes hold the force, more accurately than a surface integral.
  const LocalMesh& mesh = solution.level.mesh();
  const int dim = mesh.dim;
  std::vector<bool> counted(mesh.nodes());
  std::vector<std::pair<int, int>> other_faces;
  solution.for_each_wetted_face([&](int cell, int face) {
    if (covers(placed, mesh, cell, face)) {
      for (int k = 0; k < nodes_per_face(dim); ++k) {
        counted[mesh.nodes_of(cell)[face_node(dim, face, k)]] = true;
      }
    } else if (cell < mesh.owned_cells) {
      other_faces.emplace_back(cell, face);
    }
  });
  Point sum{};
  for (int node = 0; node < mesh.nodes(); ++node) {
    if (counted[node]) sum = sum - reactions[node];
  }
  // The test functions of nodes on the rim reach onto other faces, whose share is taken back.
  for (const auto& [cell, face] : other_faces) {
    const int* const nodes = mesh.nodes_of(cell);
    if (std::none_of(nodes, mesh.nodes_of(cell + 1), [&](int n) { return counted[n]; })) continue;
    int q = 0;
    for (const Shapes& shapes : shapes_at_face_gauss_points(dim, face)) {
      double test = 0;
      for (int k = 0; k < nodes_per_cell(dim); ++k) test += counted[nodes[k]] ? shapes.value[k] : 0;
      const Sample here = solution.on(cell).at(shapes);
      sum += (test * gauss_weight(dim - 1, q++)) * (here.stress * area_vector(here.jacobian, face));
    }
  }
  solution.level.ranks().reduce(sum.entries, 3, MPI_SUM);
  return sum;
}

double Monitors::flow_rate_or_mean_pressure(const HostSolution& solution,
                                            const Placed& placed) const {
  const LocalMesh& mesh = solution.level.mesh();
  Point sums{};
  solution.for_each_wetted_face([&](int cell, int face) {
    if (cell >= mesh.owned_cells || !covers(placed, mesh, cell, face)) return;
    const auto values = solution.on(cell);
    int q = 0;
    for (const Shapes& shapes : shapes_at_face_gauss_points(mesh.dim, face)) {
      const Sample here = values.at(shapes);
      const Point area = gauss_weight(mesh.dim - 1, q++) * area_vector(here.jacobian, face);
      sums += Point{{dot(here.velocity, area), here.pressure * norm(area), norm(area)}};
    }
  });
  solution.level.ranks().reduce(sums.entries, 3, MPI_SUM);
  return placed.monitor->kind == Monitor::Kind::flow_rate ? sums[0] : sums[1] / sums[2];
}

std::vector<Reading> Monitors::read(const HostSolution& solution,
                                    const std::function<Vector()>& reactions) const {
  const int dim = domain_.mesh.dim;
  const auto components = [&](const Point& p) { return std::vector(p.entries, p.entries + dim); };
  std::optional<std::vector<Point>> at_nodes;
  std::vector<Reading> readings;
  for (const Placed& placed : placed_) {
    const std::string& name = placed.monitor->name;
    const Monitor::Kind kind = placed.monitor->kind;
    if (kind == Monitor::Kind::point) {
      const Sample mean = sample(solution, placed);
      readings.push_back({name, "displacement", components(mean.displacement)});
      readings.push_back({name, "velocity", components(mean.velocity)});
      readings.push_back({name, "pressure", {mean.pressure}});
    } else if (kind == Monitor::Kind::force) {
      if (!at_nodes) at_nodes = to_points(solution.level.space.velocity(reactions()), dim);
      readings.push_back({name, "force", components(force(solution, *at_nodes, placed))});
    } else {
      readings.push_back({name,
                          kind == Monitor::Kind::flow_rate ? "flow_rate" : "mean_pressure",
                          {flow_rate_or_mean_pressure(solution, placed)}});
    }
  }
  return readings;
}

}  // namespace osier
