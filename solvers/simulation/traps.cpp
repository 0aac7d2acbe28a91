#include "solvers/simulation/traps.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/io/encoding.hpp"
#include "core/text.hpp"
#include "solvers/fsi/womersley.hpp"

namespace osier {
namespace {

/// Calls `visit` with the cell, the face's side, its shape functions and its weight, at each Gauss
/// point of an entry's fluid faces on this rank.
template <class Visit>
void for_face_points(const Level& level, const Boundary& entry, const Visit& visit) {
  for (const BoundFace& face : level.boundary.faces()) {
    if (!face.fluid || face.condition->boundary != &entry || face.cell >= level.mesh().owned_cells)
      continue;
    const ReferenceCell::Face& side = level.mesh().reference(face.cell).faces[face.face];
    int q = 0;
    for (const Shapes& shapes : side.at_points) visit(face.cell, side, shapes, side.weight(q++));
  }
}

/// The formula's inflow, its speed times the area, and the inflow of the values that the nodes get.
Point inflows(const Level& level, const Boundary& entry, double time) {
  const LocalMesh& mesh = level.mesh();
  const Vector all = level.boundary.values_at(level.fields, time, 0, 1);
  level.space.fill_ghosts(level.fields, all);
  const std::vector<Point> given = to_points(level.space.velocity(all), mesh.dim);
  Point sums{};
  level.ranks().share_errors([&] {
    for_face_points(
        level, entry, [&](int cell, const auto& side, const Shapes& shapes, double weight) {
          const CellMap map(mesh, cell);
          const Point position = map.value(shapes);
          const Point inward =
              (-weight * level.domain.depth_at(position)) * side.area_vector(map.jacobian(shapes));
          const Point velocity = evaluate(entry.velocity, position, time);
          sums[0] += dot(velocity, inward);
          sums[1] += norm(velocity) * norm(inward);
          for (const int k : side.nodes) {
            const int node = mesh.nodes_of(cell)[k];
            sums[2] += shapes.value[k] * dot(given[node], inward);
          }
        });
  });
  level.ranks().reduce(sums.entries, 3, MPI_SUM);
  return sums;
}

bool is_plain_opening(const Boundary& entry) {
  return entry.pressure && entry.type == Boundary::Type::unset && !entry.outlet;
}

/// A face that is free of shear lets the flow splay, which changes its resistance.
std::optional<std::string> duct_notice(const HostSolution& solution) {
  const Level& level = solution.level;
  const std::vector<Boundary>& entries = level.domain.problem.boundaries;
  if (!level.domain.problem.is_driven_by_pressure()) return std::nullopt;
  std::vector<std::string> names;
  double splay = 0;
  double stored = 0;
  double passing = 0;
  for (const Boundary& entry : entries) {
    // The net flow, the gross one, and the squares of the speeds along the face and across it.
    Vec<double, 4> sums{};
    for_face_points(
        level, entry, [&](int cell, const auto& side, const Shapes& shapes, double weight) {
          const Sample here = solution.on(cell).at(shapes);
          const Point area = weight * side.area_vector(here.jacobian);
          const double across = dot(here.velocity, unit(area));
          sums += norm(area) * Vec<double, 4>{{across, std::abs(across),
                                               dot(here.velocity, here.velocity) - across * across,
                                               across * across}};
        });
    level.ranks().reduce(sums.entries, 4, MPI_SUM);
    stored += sums[0];
    passing = std::max(passing, std::abs(sums[0]));
    if (!is_plain_opening(entry) || !(std::abs(sums[0]) > 0.8 * sums[1]) ||
        sums[2] < 1e-4 * sums[3])
      continue;
    names.push_back(entry.group);
    splay = std::max(splay, std::sqrt(sums[2] / sums[3]));
  }
  // A wave in a compliant tube is no flow through a duct.
  if (names.empty() || std::abs(stored) > 0.1 * passing) return std::nullopt;
  return fmt::format(
      "a plain pressure leaves {} free of shear, so the flow splays there by {:.0f} % of its "
      "speed, "
      "and its rate can be off by as much. If the duct goes on beyond, add type = \"outflow\", "
      "which "
      "gives Poiseuille's flow",
      printable(to_text(names)), 100 * splay);
}

/// How far the cells at a vertex disagree on the velocity's gradient, relative to its size.
double gradient_scatter(const HostSolution& solution) {
  struct Sums {
    double volume;
    Matrix gradient;
  };
  const Level& level = solution.level;
  const LocalMesh& mesh = level.mesh();
  const auto square = [](const Matrix& a) { return trace(a * transpose(a)); };
  std::vector<Sums> at_nodes(mesh.nodes());
  // Of the gradients, of their means, and of a gradient that a uniform flow has no use for.
  Point squares{};
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (!level.material(cell).is_fluid()) continue;
    const auto values = solution.on(cell);
    const ReferenceCell& reference = values.reference();
    for (int k = 0; k < reference.size(); ++k) {
      const int node = mesh.nodes_of(cell)[k];
      const bool is_vertex =
          mesh.is_native() ? k < reference.vertices : part_dimension(mesh.dim, k) == 0;
      if (!is_vertex || !mesh.owns_node(node)) continue;
      const Sample here = values.near_node(k);
      const double volume = determinant(here.jacobian);
      at_nodes[node] = {at_nodes[node].volume + volume,
                        at_nodes[node].gradient + volume * here.grad_u};
      squares +=
          volume * Point{{square(here.grad_u), 0,
                          dot(here.velocity, here.velocity) / std::pow(level.domain.extent, 2)}};
    }
  }
  for (const auto& [volume, gradient] : at_nodes)
    squares[1] += volume > 0 ? square(gradient) / volume : 0;
  level.ranks().reduce(squares.entries, 3, MPI_SUM);
  return std::sqrt(std::max(squares[0] - squares[1], 0.0) / (squares[0] + squares[2]));
}

std::optional<std::string> resolution_notice(const HostSolution& solution) {
  constexpr double least_reynolds = 100;
  constexpr double least_scatter = 0.45;
  const Level& level = solution.level;
  const Fluid fluid = level.domain.materials.front().fluid();
  const std::vector<float> sizes = to_host(level.cell_sizes);
  double largest = 0;
  for (int cell = 0; cell < level.fluid_cells; ++cell) {
    for (const int node : level.mesh().nodes_in(cell))
      largest = std::max(largest, sizes[cell] * norm(solution.velocity[node]));
  }
  const double reynolds =
      fluid.convection * fluid.density * level.ranks().max(largest) / fluid.viscosity.at_rest;
  const double scatter = reynolds < least_reynolds ? 0 : gradient_scatter(solution);
  if (scatter < least_scatter) return std::nullopt;
  return fmt::format(
      "the mesh is too coarse for this flow: the Reynolds number of a cell reaches {:.0f}, and "
      "neighbouring cells differ by {:.0f} % in the velocity's gradient, and so in the shear. "
      "Raise "
      "mesh.refine, or mesh finer at the walls",
      reynolds, 100 * scatter);
}

}  // namespace

std::vector<std::string> inlet_notices(const Level& level) {
  constexpr double least_loss = 0.02;
  const Problem& problem = level.domain.problem;
  std::vector<std::string> notices;
  for (const Boundary& entry : problem.boundaries) {
    if (entry.profile == Boundary::Profile::womersley && problem.time &&
        period_of_flow(entry, *problem.time) == 0) {
      notices.push_back(
          entry.origin +
          " starts with the developed profile, since its flow_rate repeats neither with "
          "a table's period nor with time.period");
    }
    if (entry.velocity.empty()) continue;
    Point most{};
    // Uneven times, which no waveform vanishes at throughout.
    for (int k = 0; k < (problem.time ? 6 : 1); ++k) {
      const Point now =
          inflows(level, entry, problem.time ? problem.time->end * std::pow(0.61, k) : 0);
      if (now[1] > most[1]) most = now;
    }
    const double loss = 1 - most[2] / most[0];
    if (!(std::abs(most[0]) > 0.1 * most[1]) || std::abs(loss) < least_loss) continue;
    notices.push_back(fmt::format(
        "{} carries {:.2g} % {} flow than its velocity says, {:.4g} and not {:.4g}: walls hold its "
        "rim, and it has values only at the nodes. To get the whole flow give flow_rate instead, "
        "with "
        "profile = \"flat\" for a plug",
        entry.origin, 100 * std::abs(loss), loss > 0 ? "less" : "more", std::abs(most[2]),
        std::abs(most[0])));
  }
  return notices;
}

std::vector<std::string> flow_notices(const HostSolution& solution) {
  std::vector<std::string> notices;
  if (!solution.level.domain.has_fluid()) return notices;
  for (const auto& text : {duct_notice(solution), resolution_notice(solution)}) {
    if (text) notices.push_back(*text);
  }
  return notices;
}

std::vector<std::string> mass_notices(const std::vector<BodyBalance>& balances, bool is_steady) {
  constexpr double poor = 0.01;
  std::vector<std::string> notices;
  for (const BodyBalance& body : balances) {
    if (std::abs(body.error) <= poor) continue;
    notices.push_back(fmt::format(
        "the mass balance of the fluid at ({:.6g}) is poor: {:.2g} % is {}. Check that the values "
        "on "
        "its boundaries keep its volume and that none crosses a wall{}",
        fmt::join(body.point, ", "), 100 * std::abs(body.error), body.error < 0 ? "lost" : "gained",
        is_steady ? "" : ", and try a shorter time.step"));
  }
  return notices;
}

}  // namespace osier
