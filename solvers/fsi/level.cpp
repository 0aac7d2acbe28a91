#include "solvers/fsi/level.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/mesh/cell_map.hpp"
#include "core/parallel/host_loop.hpp"
#include "core/text.hpp"
#include "kernels/pack.hpp"
#include "solvers/fsi/mesh_stiffness.hpp"

namespace osier {
namespace {

Array<float> least_at_nodes(const std::string& label, const LocalMesh& mesh,
                            const std::vector<float>& of_cells) {
  std::vector<float> least(mesh.nodes(), std::numeric_limits<float>::max());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    std::for_each(mesh.nodes_of(cell), mesh.nodes_of(cell + 1),
                  [&](int node) { least[node] = std::min(least[node], of_cells[cell]); });
  }
  return to_device(label, least);
}

/// The pressure may jump from one region to the next.
std::vector<int> pressure_groups(const Domain& domain) {
  std::vector<int> groups = domain.region_of;
  for (int& group : groups) group = domain.materials[group].has_pressure() ? group : -1;
  return groups;
}

std::unique_ptr<CellKernels> make_kernels(const Domain& domain, const Space& space) {
  if (domain.mesh.is_native())
    return std::make_unique<NativeCells>(space, domain.materials, domain.region_of);
  return std::make_unique<TensorCells>(space, domain.materials, domain.region_of);
}

}  // namespace

Level::Level(const Domain& whole, const Communicator& ranks)
    : Level(whole, nullptr, ranks, share_of_coarsest(whole, ranks)) {}

Level::Level(const Level* parent)
    : Level(parent, Refinement(parent->domain, parent->ranks(), parent->mesh())) {}

Level::Level(const Level* parent, Refinement refined)
    : Level(parent->domain, parent, parent->ranks(),
            refined.moved ? LocalMesh(*refined.moved) : std::move(refined.children)) {
  transfer.emplace(parent->space, refined.moved ? refined.children : mesh(), refined.moved);
}

Level::Level(const Domain& whole, const Level* parent, const Communicator& ranks, LocalMesh local)
    : domain(whole),
      coarser(parent),
      space(ranks, std::move(local), pressure_groups(whole)),
      fields(domain.moves() ? Fields::coupled : Fields::flow),
      kernels(make_kernels(domain, space)),
      solids(domain, mesh(), parent != nullptr ? &parent->solids : nullptr),
      mesh_motion{domain.problem.mesh_motion.elastic},
      boundary(domain, space),
      sealed(domain, space),
      ties(domain, space, boundary) {
  const int dim = mesh().dim;
  const auto& owners = mesh().node_owners;
  ranks.share_errors([&] { measure_cells(); });
  sample_solids();
  const std::int64_t nodal = std::count(owners.begin(), owners.end(), ranks.rank()) * dim;
  const std::int64_t unknowns = nodal * (fields == Fields::coupled ? 2 : 1) + describe_pressures();
  for (int cell = 0; cell < mesh().owned_cells; ++cell)
    fluid_cells += material(cell).is_fluid() ? 1 : 0;
  info = {mesh().is_native() ? domain.problem.refine : mesh().level,
          ranks.sum<std::int64_t>(mesh().owned_cells), ranks.sum(unknowns)};
}

void Level::set_prestrain(const Vector& state) {
  const Vector whole = clone("osier::level::prestrain", state);
  space.fill_ghost_cells(fields, whole);
  predisplacement = clone("osier::level::predisplacement", space.displacement(whole));
  predisplacement_size = ranks().max(local_max(predisplacement));
  solids.predisplacement = to_points(predisplacement, mesh().dim);
  sample_solids();
}

void Level::sample_solids() {
  const auto is_general = [](const Material& of_region) { return of_region.is_general; };
  if (std::none_of(domain.materials.begin(), domain.materials.end(), is_general)) return;
  ranks().share_errors([&] {
    kernels->sample_solids([&](int cell, const Shapes& shapes) { return solids.at(cell, shapes); });
  });
}

std::int64_t Level::describe_pressures() {
  const LocalMesh& local = mesh();
  const std::vector<float> of_cells = to_host(cell_sizes);
  std::vector<int> regions(space.layout().pressures, -1);
  std::vector<float> sizes(regions.size(), std::numeric_limits<float>::max());
  std::int64_t unknowns = 0;
  for (int cell = 0; cell < local.cells(); ++cell) {
    for (int k = 0, count = space.layout_of(cell).pressures; k < count; ++k) {
      const int pressure = space.pressure_of(cell, k);
      sizes[pressure] = std::min(sizes[pressure], of_cells[cell]);
      if (std::exchange(regions[pressure], domain.region_of[local.coarse_cell(cell)]) >= 0)
        continue;
      if (local.is_native() ? !local.owns_node(local.nodes_of(cell)[k]) : cell >= local.owned_cells)
        continue;
      if (material(cell).has_pressure()) ++unknowns;
      if (material(cell).is_fluid()) fluid_pressures = std::max(fluid_pressures, pressure + 1);
    }
  }
  pressure_regions = to_device("osier::level::pressure_regions", regions);
  pressure_sizes = to_device("osier::level::pressure_sizes", sizes);
  materials = to_device("osier::level::materials", domain.materials);
  return unknowns;
}

void Level::measure_cells() {
  const LocalMesh& local = mesh();
  const MeshStiffness stiffness_of(domain, local);
  std::vector<float> sizes(local.cells());
  std::vector<float> stiffness_roots(local.cells());
  std::vector<float> compliances(local.cells());
  for_each_on_host("osier::host::level::measure", local.cells(), [&](int cell) {
    const double volume = CellMap(local, cell).volume();
    const double size = local.dim == 2 ? std::sqrt(volume) : std::cbrt(volume);
    const double stiffness = stiffness_of(cell, volume);
    sizes[cell] = static_cast<float>(size);
    stiffness_roots[cell] = static_cast<float>(std::sqrt(stiffness));
    compliances[cell] = static_cast<float>(size * size / stiffness);
  });
  for (int cell = 0; cell < local.cells(); ++cell) {
    if (sizes[cell] > 0) continue;
    throw input_error(fmt::format("the mesh folds over near {} when refined {} times.",
                                  to_text(local.centre(cell), local.dim), local.level));
  }
  cell_sizes = to_device("osier::level::cell_sizes", sizes);
  node_sizes = least_at_nodes("osier::level::node_sizes", local, sizes);
  mesh_stiffness_roots = to_device("osier::level::mesh_stiffness_roots", stiffness_roots);
  mesh_compliances = least_at_nodes("osier::level::mesh_compliances", local, compliances);
}

}  // namespace osier
