#include "solvers/output/monitors.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/encoding.hpp"
#include "core/text.hpp"
#include "solvers/output/forces.hpp"

namespace osier {
namespace {

bool has_no_slip(const FaceCondition& condition) {
  using Kind = FaceCondition::Kind;
  return condition.kind == Kind::wall || condition.kind == Kind::moving ||
         condition.kind == Kind::interior;
}

}  // namespace

Monitors::Monitors(const Domain& domain, const std::optional<Domain>& immersed) : domain_(domain) {
  for (const Monitor& monitor : domain.problem.monitors) {
    placed_.push_back(monitor.kind == Monitor::Kind::point    ? place_point(monitor, immersed)
                      : monitor.kind == Monitor::Kind::volume ? place_cells(monitor)
                                                              : place_faces(monitor));
  }
}

Monitors::Placed Monitors::place_point(const Monitor& monitor,
                                       const std::optional<Domain>& immersed) const {
  const auto outside = [&](const char* what) {
    return input_error(fmt::format("{}: the point {} lies outside {}.", monitor.origin,
                                   to_text(monitor.point, domain_.mesh.dim), what));
  };
  if (immersed && monitor.is_immersed.value_or(true)) {
    const std::vector<CellPoint> found = locate_in(immersed->mesh, monitor.point);
    if (!found.empty()) return {&monitor, found, {}, {}, true};
    if (monitor.is_immersed) throw outside("the mesh of the immersed solid");
  }
  std::vector<CellPoint> found = locate_in(domain_.mesh, monitor.point);
  if (found.empty()) throw outside("the fluid and the solid");
  // The fluid's cells come first, and on the interface it is the fluid's pressure that counts.
  while (domain_.is_fluid(found.back().cell) != domain_.is_fluid(found.front().cell)) {
    found.pop_back();
  }
  return {&monitor, found, {}};
}

double Monitors::share_of_face(const Monitor& monitor, const std::string& group, int cell,
                               int face) const {
  if (monitor.kind == Monitor::Kind::reaction) {
    const FaceCondition& condition = domain_.conditions[cell][face];
    if (domain_.is_fluid(cell) || condition.boundary == nullptr) return 0;
    const bool is_sprung = condition.boundary->is_sprung();
    return is_sprung || condition.holds_normal() || condition.given_axes != 0 ? 1 : 0;
  }
  if (monitor.kind == Monitor::Kind::wall_shear) {
    const FaceCondition& condition = domain_.conditions[cell][face];
    const bool is_driven =
        condition.kind == FaceCondition::Kind::prescribed && !condition.boundary->flow_rate;
    return domain_.is_wetted(cell, face) && (has_no_slip(condition) || is_driven) ? 1 : 0;
  }
  if (domain_.is_wetted(cell, face)) return 1;
  if (!domain_.is_fluid(cell)) return 0;
  if (monitor.kind != Monitor::Kind::force)
    return domain_.normal_points_out(group, cell, face) ? 0.5 : -0.5;
  throw input_error(fmt::format(
      "{}: the face of \"{}\" at {} lies inside the fluid, which exerts no force there. For a thin "
      "wall, give the group type = \"wall\".",
      monitor.origin, group, to_text(domain_.mesh.face_centre(cell, face), domain_.mesh.dim)));
}

Monitors::Placed Monitors::place_faces(const Monitor& monitor) {
  const char* const need = monitor.kind == Monitor::Kind::reaction ? "holds a solid"
                           : monitor.kind == Monitor::Kind::wall_shear
                               ? "is a wall that the fluid sticks to"
                               : "bounds the fluid";
  Placed placed{&monitor, {}};
  for (const std::string& group : monitor.groups) {
    const auto in_group = domain_.faces_of(group, monitor.origin);
    bool has_faces = false;
    bool counts = false;
    domain_.for_each_face([&](int cell, int face) {
      if (!in_group[domain_.mesh.face_name(cell, face)]) return;
      const double share = share_of_face(monitor, group, cell, face);
      if (share != 0) placed.faces[{cell, face}] = share;
      has_faces = true;
      counts = counts || share != 0;
    });
    if (has_faces && !counts)
      notices.push_back(fmt::format("{} leaves out {}, no face of which {}", monitor.origin,
                                    printable(group), need));
  }
  if (!placed.faces.empty()) return placed;
  throw input_error(
      fmt::format("{}: no face of {} {}.", monitor.origin, to_text(monitor.groups), need));
}

Monitors::Placed Monitors::place_cells(const Monitor& monitor) const {
  Placed placed{&monitor, {}, {}, std::vector<bool>(domain_.mesh.cells())};
  for (const std::string& group : monitor.groups) {
    const std::vector<bool> own = domain_.cells_of(group, monitor.origin);
    if (std::find(own.begin(), own.end(), true) == own.end()) {
      throw input_error(
          fmt::format("{}: \"{}\" is in no region of the case.", monitor.origin, group));
    }
    std::transform(own.begin(), own.end(), placed.cells.begin(), placed.cells.begin(),
                   std::logical_or<>());
  }
  return placed;
}

Sample Monitors::sample(const HostSolution& solution, const Placed& placed) {
  // The pressure jumps between cells, so take the mean over all that hold the point.
  const LocalMesh& mesh = solution.level.mesh();
  Vec<Point, 3> sums{};
  for (const auto& [cell, reference] : owned_descendants(mesh, placed.locations)) {
    const Sample here = solution.on(cell).at(mesh.reference(cell).shapes(reference));
    sums += Vec<Point, 3>{{here.velocity, here.displacement, {{here.pressure, 1, 0}}}};
  }
  solution.level.ranks().reduce(&sums[0][0], 9, MPI_SUM);
  const Vec<Point, 3> means = (1 / sums[2][1]) * sums;
  return {means[0], means[1], means[2][0], {}, {}};
}

double Monitors::flow_rate_or_mean_pressure(const HostSolution& solution, const Placed& placed) {
  const LocalMesh& mesh = solution.level.mesh();
  Point sums{};
  const auto add_face = [&](int cell, int face, double share) {
    const auto values = solution.on(cell);
    const ReferenceCell::Face& side = mesh.reference(cell).faces[face];
    int q = 0;
    for (const Shapes& shapes : side.at_points) {
      const Sample here = values.at(shapes);
      const Point area = (share * side.weight(q++)) * side.area_vector(here.jacobian);
      sums += Point{{dot(here.velocity, area), here.pressure * norm(area), norm(area)}};
    }
  };
  // The descendants of a coarse cell stand together.
  const auto first_of = [&](std::int64_t coarse) {
    const auto ids = mesh.cell_ids.begin();
    return static_cast<int>(
        std::lower_bound(ids, ids + mesh.owned_cells, coarse << (mesh.dim * mesh.level)) - ids);
  };
  for (const auto& [at, share] : placed.faces) {
    for (int cell = first_of(at.first), end = first_of(at.first + 1); cell < end; ++cell) {
      if (mesh.on_coarse_face(cell, at.second)) add_face(cell, at.second, share);
    }
  }
  solution.level.ranks().reduce(sums.entries, 3, MPI_SUM);
  return placed.monitor->kind == Monitor::Kind::flow_rate ? sums[0] : sums[1] / sums[2];
}

double Monitors::area_mean(const HostSolution& solution, const Placed& placed,
                           const std::function<double(int)>& value) {
  const LocalMesh& mesh = solution.level.mesh();
  double sums[2] = {};
  solution.for_each_wetted_face([&](int cell, int face) {
    if (cell >= mesh.owned_cells || placed.faces.count({mesh.coarse_cell(cell), face}) == 0) return;
    const auto values = solution.on(cell);
    const ReferenceCell::Face& side = mesh.reference(cell).faces[face];
    int q = 0;
    for (const Shapes& shapes : side.at_points) {
      const double area = side.weight(q++) * norm(side.area_vector(values.at(shapes).jacobian));
      for (const int k : side.nodes)
        sums[0] += area * shapes.value[k] * value(mesh.nodes_of(cell)[k]);
      sums[1] += area;
    }
  });
  solution.level.ranks().reduce(sums, 2, MPI_SUM);
  return sums[0] / sums[1];
}

double Monitors::volume(const HostSolution& solution, const Placed& placed) {
  const Level& level = solution.level;
  double sum = 0;
  for (int cell = 0; cell < level.mesh().owned_cells; ++cell) {
    if (placed.cells[level.mesh().coarse_cell(cell)])
      sum += deformed_volume(level, cell, solution.displacement);
  }
  return level.ranks().sum(sum);
}

std::vector<Reading> Monitors::read(const HostSolution& solution,
                                    const std::optional<ImmersedSolution>& immersed,
                                    const std::function<Vector(Cells)>& reactions,
                                    const std::vector<Point>& shear) const {
  const int dim = domain_.mesh.dim;
  const auto components = [&](const Point& p) { return std::vector(p.entries, p.entries + dim); };
  std::map<Cells, std::vector<Point>> known_rows;
  const auto rows = [&](Cells which) -> const std::vector<Point>& {
    if (known_rows.count(which) == 0)
      known_rows[which] = to_points(solution.level.space.velocity(reactions(which)), dim);
    return known_rows[which];
  };
  std::vector<Reading> readings;
  for (const Placed& placed : placed_) {
    const std::string& name = placed.monitor->name;
    const Monitor::Kind kind = placed.monitor->kind;
    const auto is_chosen = [&](int cell, int face) { return placed.faces.count({cell, face}) > 0; };
    if (placed.is_immersed) {
      const auto [displacement, velocity] = immersed.value().at(placed.locations);
      readings.push_back({name, "position", components(placed.monitor->point + displacement)});
      readings.push_back({name, "displacement", components(displacement)});
      readings.push_back({name, "velocity", components(velocity)});
    } else if (kind == Monitor::Kind::point) {
      const Sample mean = sample(solution, placed);
      readings.push_back({name, "displacement", components(mean.displacement)});
      readings.push_back({name, "velocity", components(mean.velocity)});
      readings.push_back({name, "pressure", {mean.pressure}});
    } else if (kind == Monitor::Kind::force) {
      readings.push_back(
          {name, "force", components(fluid_force(solution, rows(Cells::fluid), is_chosen))});
    } else if (kind == Monitor::Kind::reaction) {
      readings.push_back(
          {name, "reaction", components(support_reaction(solution, rows(Cells::all), is_chosen))});
    } else if (kind == Monitor::Kind::volume) {
      readings.push_back({name, "volume", {volume(solution, placed)}});
    } else if (kind == Monitor::Kind::wall_shear) {
      const auto magnitude = [&](int node) { return norm(shear[node]); };
      readings.push_back({name, "wall_shear", {area_mean(solution, placed, magnitude)}});
    } else {
      readings.push_back({name,
                          kind == Monitor::Kind::flow_rate ? "flow_rate" : "mean_pressure",
                          {flow_rate_or_mean_pressure(solution, placed)}});
    }
  }
  return readings;
}

std::vector<Reading> Monitors::read_indices(const HostSolution& solution,
                                            const std::vector<WallMeans>& means) const {
  std::vector<Reading> readings;
  for (const Placed& placed : placed_) {
    if (placed.monitor->kind != Monitor::Kind::wall_shear) continue;
    const auto add = [&](const char* index, const std::function<double(int)>& value) {
      readings.push_back({placed.monitor->name, index, {area_mean(solution, placed, value)}});
    };
    add("tawss", [&](int node) { return means[node].tawss; });
    add("osi", [&](int node) { return means[node].osi(); });
  }
  return readings;
}

bool Monitors::is_wall(int cell, int face) const {
  return has_no_slip(domain_.conditions[cell][face]) ||
         std::any_of(placed_.begin(), placed_.end(), [&](const Placed& placed) {
           return placed.monitor->kind == Monitor::Kind::wall_shear &&
                  placed.faces.count({cell, face}) > 0;
         });
}

int Monitors::wall_faces() const {
  const Problem& problem = domain_.problem;
  const bool is_watched =
      std::any_of(problem.monitors.begin(), problem.monitors.end(),
                  [](const Monitor& monitor) { return monitor.kind == Monitor::Kind::wall_shear; });
  if (!is_watched && !(problem.time && problem.time->period > 0)) return 0;
  int count = 0;
  domain_.for_each_face([&](int cell, int face) {
    count += domain_.is_wetted(cell, face) && is_wall(cell, face) ? 1 : 0;
  });
  return count;
}

}  // namespace osier
