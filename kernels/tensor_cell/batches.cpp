#include "kernels/tensor_cell/batches.hpp"

#include <algorithm>

#include "core/mesh/cell_map.hpp"
#include "core/parallel/host_loop.hpp"

namespace osier {

Batches::Batches(const Space& space, const std::vector<Material>& materials,
                 const std::vector<int>& region_of, int batch_width)
    : width(batch_width), axisymmetric(materials.front().axisymmetric) {
  for (const Material& material : materials) (material.is_general ? has_general : has_plain) = true;
  const LocalMesh& mesh = space.mesh();
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const int material = region_of[mesh.coarse_cell(cell)];
    if (list.empty() || list.back().cells == width || list.back().material != material ||
        cell == mesh.owned_cells) {
      list.push_back({cell, 0, material});
    }
    ++list.back().cells;
    if (cell < mesh.owned_cells) owned = size();
  }

  const int per_cell = nodes_per_cell(mesh.dim);
  const std::ptrdiff_t per_batch = static_cast<std::ptrdiff_t>(per_cell) * width;
  std::vector<int> nodes(list.size() * per_batch);
  for_each_on_host("osier::host::batches::nodes", size(), [&](int batch) {
    for (int lane = 0; lane < width; ++lane) {
      const int* cell_nodes = mesh.nodes_of(list[batch].cell(lane));
      int* const first = &nodes[batch * per_batch + lane];
      for (std::ptrdiff_t k = 0; k < per_cell; ++k) first[k * width] = cell_nodes[k];
    }
  });
  schedule = Schedule(
      owned, mesh.nodes(),
      [&](int batch) {
        return Schedule::Footprint{&nodes[batch * per_batch], per_batch};
      },
      space.ghost_test(1));
  const size_t per_seam = static_cast<size_t>(cell_layout(mesh.dim).size(Fields::coupled));
  kept = uninitialized<double>("osier::batches::kept", schedule.seams() * per_seam * lanes<double>);
  cells = {space.layout(), to_device("osier::batches::list", list),
           to_device("osier::batches::nodes", nodes),
           to_device("osier::batches::materials", materials), space.coordinates()};
}

template <class Real>
void Batches::sample_solids(const SolidSampler& sampler) {
  const std::vector<Material> materials = to_host(cells.materials);
  const std::vector<Shapes>& shapes = shapes_at_gauss_points(cells.layout.dim);
  std::vector<SolidPoints::Request> requests;
  for (int i = 0; i < size(); ++i) {
    if (!materials[list[i].material].is_general) continue;
    requests.push_back(
        {i, list[i].first_cell, list[i].cells, shapes.data(), static_cast<int>(shapes.size())});
  }
  cells.solids = SolidPoints::sample<Real>(size(), requests, sampler);
}

template void Batches::sample_solids<float>(const SolidSampler&);
template void Batches::sample_solids<double>(const SolidSampler&);

int Batches::batch_of(int cell) const {
  const auto after = std::partition_point(
      list.begin(), list.end(), [&](const Batch& batch) { return batch.first_cell <= cell; });
  return static_cast<int>(after - list.begin()) - 1;
}

}  // namespace osier
