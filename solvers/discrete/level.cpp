#include "solvers/discrete/level.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/mesh/cell_map.hpp"
#include "core/mesh/ordering.hpp"
#include "core/text.hpp"
#include "kernels/pack.hpp"

namespace osier {
namespace {

LocalMesh share_of(const Mesh& coarse, const Communicator& ranks) {
  auto owners =
      ranks.is_root() ? partition_cells(coarse, ranks.size()) : std::vector<int>(coarse.cells());
  ranks.broadcast(owners.data(), owners.size());
  return distribute(coarse, owners, ranks.rank());
}

MeshMotion mesh_motion_on(const Domain& domain, int level) {
  const Mesh& coarse = domain.mesh;
  double mean_logarithm = 0;
  for (int cell = 0; cell < coarse.cells(); ++cell) {
    mean_logarithm += std::log(CellMap(coarse, cell).volume()) / coarse.cells();
  }
  const MeshMotionSettings& settings = domain.problem.mesh_motion;
  return {settings.elastic, settings.stiffening,
          std::ldexp(domain.extent * domain.extent, -coarse.dim * level),
          std::ldexp(std::exp(mean_logarithm), -coarse.dim * (level + 1))};
}

}  // namespace

Level::Level(const Domain& whole, const Communicator& ranks)
    : Level(whole, nullptr, ranks, share_of(whole.mesh, ranks)) {}

Level::Level(const Level* parent)
    : Level(parent->domain, parent, parent->ranks(), refine(parent->mesh())) {
  transfer.emplace(parent->space, space);
}

Level::Level(const Domain& whole, const Level* parent, const Communicator& ranks, LocalMesh local)
    : domain(whole),
      coarser(parent),
      space(ranks, std::move(local)),
      fields(domain.has_solid() ? Fields::coupled : Fields::flow),
      batches(space, domain.materials, domain.region_of, lanes<double>),
      cycle_batches(space, domain.materials, domain.region_of, lanes<CycleReal>),
      mesh_motion(mesh_motion_on(domain, mesh().level)),
      boundary(domain, space),
      sealed(domain, space) {
  const int dim = mesh().dim;
  const auto& owners = mesh().node_owners;
  std::int64_t unknowns = std::count(owners.begin(), owners.end(), ranks.rank()) * dim *
                          (fields == Fields::coupled ? 2 : 1);
  for (int cell = 0; cell < mesh().owned_cells; ++cell) {
    if (material(cell).is_fluid()) ++fluid_cells;
    if (material(cell).incompressible) unknowns += pressures_per_cell(dim);
  }
  info = {mesh().level, ranks.sum<std::int64_t>(mesh().owned_cells), ranks.sum(unknowns)};
  ranks.share_errors([&] { measure_cells(); });
}

void Level::measure_cells() {
  const LocalMesh& local = mesh();
  std::vector<float> of_cells;
  std::vector<float> of_nodes(local.nodes(), std::numeric_limits<float>::max());
  for (int cell = 0; cell < local.cells(); ++cell) {
    const double volume = CellMap(local, cell).volume();
    if (!(volume > 0)) {
      throw input_error(fmt::format("the mesh folds over near {} when refined {} times.",
                                    to_text(local.centre(cell), local.dim), local.level));
    }
    of_cells.push_back(static_cast<float>(local.dim == 2 ? std::sqrt(volume) : std::cbrt(volume)));
    std::for_each(local.nodes_of(cell), local.nodes_of(cell + 1),
                  [&](int node) { of_nodes[node] = std::min(of_nodes[node], of_cells.back()); });
  }
  cell_sizes = to_device("osier::level::cell_sizes", of_cells);
  node_sizes = to_device("osier::level::node_sizes", of_nodes);
}

}  // namespace osier
