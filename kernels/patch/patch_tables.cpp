#include "kernels/patch/patch_tables.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/pack.hpp"

namespace osier {
namespace {

constexpr int width = lanes<CycleReal>;

void sort_unique(std::vector<int>& list) {
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

struct Patch {
  int first_cell = -1;
  std::vector<int> nodes;
  std::vector<int> pressure_cells;
  std::vector<int> touching_cells;
};

/// The tables as they grow on the host.
class Builder {
 public:
  Builder(const Space& space, const Batches& cells, const std::vector<Material>& materials)
      : mesh_(space.mesh()),
        layout_(space.layout()),
        cells_at_(cells_at_nodes(mesh_)),
        slots_(cells.size()) {
    for (int batch = 0; batch < cells.size(); ++batch) {
      for (int lane = 0; lane < cells.list[batch].cells; ++lane) {
        positions_.push_back(batch * width + lane);
        has_pressure_.push_back(materials[cells.list[batch].material].incompressible);
      }
    }
  }

  Patch describe(Lists::Range cells) const {
    Patch patch;
    patch.first_cell = *cells.begin();
    for (const int cell : cells) {
      patch.nodes.insert(patch.nodes.end(), mesh_.nodes_of(cell), mesh_.nodes_of(cell + 1));
      if (has_pressure_[cell]) patch.pressure_cells.push_back(cell);
      for (int corner = 0; corner < children_per_cell(mesh_.dim); ++corner) {
        const int k = 2 * (corner & 1) + 3 * (corner & 2) + 18 * (corner >> 2);
        const auto around = cells_at_[mesh_.nodes_of(cell)[k]];
        patch.touching_cells.insert(patch.touching_cells.end(), around.begin(), around.end());
      }
    }
    sort_unique(patch.nodes);
    sort_unique(patch.touching_cells);
    return patch;
  }

  PatchChunk add_chunk(std::vector<Patch> patches) {
    std::vector<int> cell_batches;
    for (const Patch& patch : patches) {
      for (const int cell : patch.touching_cells) cell_batches.push_back(positions_[cell] / width);
    }
    sort_unique(cell_batches);
    for (size_t i = 0; i < cell_batches.size(); ++i) slots_[cell_batches[i]] = static_cast<int>(i);

    std::stable_sort(patches.begin(), patches.end(), [](const Patch& a, const Patch& b) {
      return std::pair(a.nodes.size(), a.pressure_cells.size()) >
             std::pair(b.nodes.size(), b.pressure_cells.size());
    });
    patches.resize((patches.size() + width - 1) / width * width);
    const int begin = static_cast<int>(batches.size());
    for (size_t first = 0; first < patches.size(); first += width) add_batch(&patches[first]);
    return {begin, static_cast<int>(batches.size()),
            to_device("osier::patch::cell_batches", cell_batches)};
  }

  std::vector<PatchBatch> batches;
  std::vector<int> unknowns;
  /// One for an unknown, zero for padding.
  std::vector<CycleReal> weights;
  std::vector<int> node_counts;
  std::vector<int> first_cells;
  std::vector<int> contribution_offsets{0};
  std::vector<Contribution> contributions;
  std::int64_t entries = 0;

 private:
  void add_batch(const Patch* patches) {
    const int dim = mesh_.dim;
    const int per_cell = pressures_per_cell(dim);
    size_t pressure_cells = 0;
    for (int lane = 0; lane < width; ++lane) {
      pressure_cells = std::max(pressure_cells, patches[lane].pressure_cells.size());
    }
    const int velocities = static_cast<int>(patches[0].nodes.size()) * dim;
    const int size = velocities + static_cast<int>(pressure_cells) * per_cell;
    require(size <= max_patch_size, "patches are no larger than the kernels allow");
    const size_t first = unknowns.size();
    batches.push_back({velocities, size, static_cast<std::int64_t>(first / width), entries});
    entries += static_cast<std::int64_t>(size) * size;
    unknowns.resize(first + static_cast<size_t>(size) * width,
                    layout_.velocity(patches[0].nodes[0]));
    weights.resize(unknowns.size());

    for (int lane = 0; lane < width; ++lane) {
      const Patch& patch = patches[lane];
      size_t row = 0;
      const auto place = [&](int unknown, int count) {
        for (int k = 0; k < count; ++k, ++row) {
          unknowns[first + row * width + lane] = unknown + k;
          weights[first + row * width + lane] = 1;
        }
      };
      for (const int node : patch.nodes) place(layout_.velocity(node), dim);
      row = velocities;
      for (const int cell : patch.pressure_cells) place(layout_.pressure(cell), per_cell);
      add_contributions(patch, velocities);
      node_counts.push_back(static_cast<int>(patch.nodes.size()));
      first_cells.push_back(patch.first_cell);
    }
  }

  void add_contributions(const Patch& patch, int velocities) {
    const auto& own = patch.pressure_cells;
    for (const int cell : patch.touching_cells) {
      const int position = positions_[cell];
      const auto found = std::find(own.begin(), own.end(), cell);
      const int row =
          velocities + static_cast<int>(found - own.begin()) * pressures_per_cell(mesh_.dim);
      contributions.push_back({slots_[position / width] * width + position % width, position,
                               found == own.end() ? -1 : row});
    }
    contribution_offsets.push_back(static_cast<int>(contributions.size()));
  }

  const LocalMesh& mesh_;
  Layout layout_;
  Lists cells_at_;
  std::vector<int> positions_;
  std::vector<bool> has_pressure_;
  /// For the cell batches of the current chunk.
  std::vector<int> slots_;
};

void divide_by_multiplicity(const Space& space, const std::vector<int>& unknowns,
                            std::vector<CycleReal>& weights) {
  std::vector<CycleReal> counts(space.layout().flow_size());
  for (size_t i = 0; i < unknowns.size(); ++i) counts[unknowns[i]] += weights[i];
  const auto shared = to_device("osier::patch::multiplicity", counts);
  space.add_to_owners(Fields::flow, shared);
  space.fill_ghosts(Fields::flow, shared);
  counts = to_host(shared);
  for (size_t i = 0; i < unknowns.size(); ++i) weights[i] /= counts[unknowns[i]];
}

}  // namespace

PatchTables::PatchTables(const Space& space, const Batches& cells,
                         const std::vector<Material>& materials, const Lists& patches) {
  Builder builder(space, cells, materials);
  const int chunk_size = (space.layout().dim == 2 ? 1024 : 512);
  for (int first = 0; first < patches.size(); first += chunk_size) {
    std::vector<Patch> chunk;
    for (int i = first; i < std::min(first + chunk_size, patches.size()); ++i) {
      chunk.push_back(builder.describe(patches[i]));
    }
    chunks.push_back(builder.add_chunk(std::move(chunk)));
  }
  divide_by_multiplicity(space, builder.unknowns, builder.weights);

  device = {to_device("osier::patch::batches", builder.batches),
            to_device("osier::patch::unknowns", builder.unknowns),
            to_device("osier::patch::weights", builder.weights),
            to_device("osier::patch::node_counts", builder.node_counts),
            to_device("osier::patch::contribution_offsets", builder.contribution_offsets),
            to_device("osier::patch::contributions", builder.contributions)};
  first_cells = std::move(builder.first_cells);
  entries = builder.entries;
  for (const PatchBatch& batch : builder.batches) largest = std::max(largest, batch.size);
  schedule = Schedule(length(device.batches), space.layout().flow_size(),
                      [&](int i, std::vector<int>& written) {
                        const PatchBatch& batch = builder.batches[i];
                        const auto first = builder.unknowns.begin() + batch.first_unknown * width;
                        written.insert(written.end(), first,
                                       first + static_cast<std::ptrdiff_t>(batch.size) * width);
                      });
}

}  // namespace osier
