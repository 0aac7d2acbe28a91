#include "solvers/published/rows.hpp"

namespace osier {
namespace {

/// What the velocity stands for at each owned node.
std::vector<unsigned> kinds_of_velocities(const Level& level) {
  const LocalMesh& mesh = level.mesh();
  const std::vector<int> in_solid = to_host(level.boundary.in_solid);
  std::vector<unsigned> kinds(mesh.nodes(), kind::inner_solid_motion);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (!level.material(cell).is_fluid()) continue;
    std::for_each(mesh.nodes_of(cell), mesh.nodes_of(cell + 1), [&](int node) {
      kinds[node] = in_solid[node] != 0 ? kind::interface_motion : kind::fluid_velocity;
    });
  }
  return kinds;
}

/// The kind of each entry that the rank owns and that is an unknown, or zero.
std::vector<unsigned> kinds_of_entries(const Level& level) {
  const LocalMesh& mesh = level.mesh();
  const Layout& layout = level.space.layout();
  std::vector<unsigned> kinds(level.size());
  const auto mark = [&](int first, int count, unsigned what) {
    std::fill_n(kinds.begin() + first, count, what);
  };
  const std::vector<unsigned> velocities = kinds_of_velocities(level);
  const std::vector<int> momentum = to_host(level.boundary.momentum_rows.index);
  const std::vector<int> mesh_motion = to_host(level.boundary.mesh_motion_rows.index);
  constexpr int fixed = 0;
  for (int node = 0; node < mesh.nodes(); ++node) {
    if (!mesh.owns_node(node)) continue;
    if (momentum[node] != fixed) mark(layout.velocity(node), mesh.dim, velocities[node]);
    if (level.fields == Fields::coupled && mesh_motion[node] != fixed) {
      mark(layout.displacement(node), mesh.dim, kind::mesh_motion);
    }
  }
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    if (!level.material(cell).has_pressure()) continue;
    mark(layout.pressure(cell), pressures_per_cell(mesh.dim),
         cell < level.fluid_cells ? kind::fluid_pressure : kind::solid_pressure);
  }
  return kinds;
}

}  // namespace

Rows::Rows(const Level& numbered, unsigned wanted) : level(numbered) {
  const std::vector<unsigned> all = kinds_of_entries(level);
  int found = 0;
  for (int entry = 0; entry < level.size(); ++entry) {
    if ((all[entry] & wanted) == 0) continue;
    entries.push_back(entry);
    kinds.push_back(all[entry]);
    found |= static_cast<int>(all[entry]);
  }
  level.ranks().reduce(&found, 1, MPI_BOR);
  present = found;
  numbering = number_by_owner(level.space, level.fields, entries);
  own = RowRange::next(level.ranks(), entries.size());
}

Subspace Rows::subspace(unsigned wanted) const {
  std::vector<int> picked;
  for (int row = 0; row < own.count; ++row) {
    if ((kinds[row] & wanted) != 0) picked.push_back(row);
  }
  const ParallelMatrix columns = ParallelMatrix::selection(level.ranks(), own, picked);
  return {columns, columns};
}

}  // namespace osier
