#include "solvers/fsi/overlaps.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/mesh/point_search.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// A cell whose centre lies in a cell of another part, and that one.
std::vector<std::pair<int, int>> find_overlaps(const Mesh& mesh,
                                               const std::vector<std::vector<int>>& parts) {
  // The largest part is met from the others.
  std::vector<int> cells;
  std::vector<size_t> part_of;
  std::vector<Point> centres;
  for (size_t part = 1; part < parts.size(); ++part) {
    for (const int cell : parts[part]) {
      cells.push_back(cell);
      part_of.push_back(part);
      centres.push_back(mesh.centre(cell));
    }
  }
  const PointSearch search(centres);
  std::vector<std::pair<int, int>> overlaps;
  for (size_t part = 0; part < parts.size(); ++part) {
    for (const int cell : parts[part]) {
      const Point centre = mesh.centre(cell);
      double reach = 0;
      for (const int node : mesh.nodes_in(cell))
        reach = std::max(reach, norm(mesh.points[node] - centre));
      for (const int near : search.within(centre, reach)) {
        const auto place =
            part_of[near] == part ? std::nullopt : CellMap(mesh, cell).locate(centres[near]);
        if (place && mesh.reference(cell).distance_outside(*place) < 1e-9)
          overlaps.emplace_back(cells[near], cell);
      }
    }
  }
  return overlaps;
}

}  // namespace

void check_bodies_are_apart(Domain& domain) {
  const Mesh& mesh = domain.mesh;
  std::vector<std::vector<int>> parts;
  std::vector<bool> seen(mesh.cells());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (!seen[cell])
      parts.push_back(domain.connected_cells(
          cell, [](int) { return true; }, seen));
  }
  if (parts.size() == 1) return;
  std::stable_sort(parts.begin(), parts.end(),
                   [](auto& a, auto& b) { return a.size() > b.size(); });
  const auto is_fluid = [&](int cell) { return domain.is_fluid(cell); };
  const auto origin = [&](int cell) { return domain.regions[domain.region_of[cell]]->origin; };
  const auto place = [&](int cell) { return to_text(mesh.centre(cell), mesh.dim); };
  const auto overlaps = find_overlaps(mesh, parts);
  for (const auto& [inner, outer] : overlaps) {
    if (!is_fluid(inner) && !is_fluid(outer)) continue;
    const int other = is_fluid(inner) ? outer : inner;
    throw input_error(fmt::format(
        "{}: the {} overlaps the fluid at {} and shares no face with it, so the flow would pass "
        "through. Cut it out of the fluid; in Gmsh, BooleanFragments does that. A solid that is "
        "meant to lie over the fluid's mesh goes under [immersed].",
        origin(other), is_fluid(other) ? "fluid" : "solid", place(inner)));
  }
  if (!overlaps.empty()) {
    domain.notices.push_back(
        fmt::format("solids overlap at {}, and pass through each other", place(overlaps[0].first)));
  }
  for (const std::vector<int>& part : parts) {
    if (!domain.has_fluid() || std::any_of(part.begin(), part.end(), is_fluid)) continue;
    domain.notices.push_back(fmt::format(
        "{} shares no face with the fluid in its part at {}, so neither feels the other",
        origin(part[0]), place(part[0])));
  }
}

}  // namespace osier
