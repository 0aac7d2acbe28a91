#include "kernels/patch/patch_tables.hpp"

#include <algorithm>
#include <map>

#include "kernels/pack.hpp"

namespace osier {
namespace {

using LineBatch = std::vector<Lists::Range>;

int longest(const LineBatch& lines) {
  int cells = 0;
  for (const auto& line : lines) cells = std::max(cells, line.size());
  return cells;
}

void sort_unique(std::vector<int>& list) {
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

/// The nodes of a line, layer by layer.
std::vector<int> layered_nodes(const Mesh& mesh, Lists::Range line) {
  const int dim = mesh.dim;
  std::vector<int> nodes;
  for (const int* cell = line.begin(); cell != line.end(); ++cell) {
    const bool first = cell == line.begin();
    const int bottom = !first             ? face_toward(mesh, cell[0], cell[-1])
                       : line.size() == 1 ? 0
                                          : face_toward(mesh, cell[0], cell[1]) ^ 1;
    const int upward = (bottom % 2 == 0 ? 1 : -1) * power(3, bottom / 2);
    for (int layer = first ? 0 : 1; layer < 3; ++layer) {
      for (int k = 0; k < nodes_per_face(dim); ++k) {
        nodes.push_back(mesh.nodes_of(*cell)[face_node(dim, bottom, k) + layer * upward]);
      }
    }
  }
  return nodes;
}

/// The tables as they grow on the host.
class Builder {
 public:
  Builder(const Space& space, const Batches& cells, const std::vector<Material>& materials,
          PatchMatrix matrix)
      : mesh_(space.mesh()),
        components_(matrix == PatchMatrix::flow ? mesh_.dim : 1),
        layout_(space.layout()),
        cells_at_(cells_at_nodes(mesh_)),
        slots_(cells.size(), -1),
        window_node_(mesh_.nodes(), -1) {
    for (int batch = 0; batch < cells.size(); ++batch) {
      for (int lane = 0; lane < cells.list[batch].cells; ++lane) {
        positions_.push_back(batch * patch_lanes + lane);
        has_pressure_.push_back(matrix == PatchMatrix::flow &&
                                materials[cells.list[batch].material].incompressible);
      }
    }
  }

  /// Sorts lines into batches of similar length, each made of lines that come close together.
  std::vector<LineBatch> make_batches(const Lists& lines) const {
    const auto kind = [&](const Lists::Range& line) -> bool {
      return has_pressure_[*line.begin()];
    };
    std::vector<LineBatch> full;
    std::map<std::pair<bool, long>, LineBatch> open;
    for (int i = 0; i < lines.size(); ++i) {
      LineBatch& batch = open[{kind(lines[i]), std::lround(8 * std::log2(lines[i].size()))}];
      batch.push_back(lines[i]);
      if (batch.size() == patch_lanes) full.push_back(std::exchange(batch, {}));
    }
    LineBatch rest;
    for (auto batch = open.rbegin(); batch != open.rend(); ++batch) {
      for (const auto& line : batch->second) {
        if (rest.size() == patch_lanes || (!rest.empty() && kind(line) != kind(rest.front()))) {
          full.push_back(std::exchange(rest, {}));
        }
        rest.push_back(line);
      }
    }
    if (!rest.empty()) full.push_back(rest);
    return full;
  }

  PatchChunk add_chunk(const std::vector<LineBatch>& chunk) {
    std::vector<int> cell_batches;
    const auto need = [&](int cell) {
      const int batch = positions_[cell] / patch_lanes;
      if (slots_[batch] >= 0) return;
      slots_[batch] = static_cast<int>(cell_batches.size());
      cell_batches.push_back(batch);
    };
    const int begin = static_cast<int>(batches.size());
    for (const LineBatch& batch : chunk) {
      for (const auto& line : batch) {
        for (const int cell : line) {
          for (const int other : touching(cell)) need(other);
        }
      }
      add_batch(batch);
    }
    for (const int batch : cell_batches) slots_[batch] = -1;
    return {begin, static_cast<int>(batches.size()),
            to_device("osier::patch::cell_batches", cell_batches)};
  }

  std::vector<PatchBatch> batches;
  std::vector<int> unknowns;
  /// One for an unknown, zero for padding.
  std::vector<CycleReal> weights;
  std::vector<int> first_cells;
  std::vector<std::int64_t> link_offsets{0};
  std::vector<Link> links;
  std::int64_t words = 0;
  std::int64_t spilled_rows = 0;

 private:
  /// The cell itself, then those that share a node with it.
  std::vector<int> touching(int cell) const {
    std::vector<int> cells;
    for (int corner = 0; corner < children_per_cell(mesh_.dim); ++corner) {
      const int k = 2 * (corner & 1) + 3 * (corner & 2) + 18 * (corner >> 2);
      const auto around = cells_at_[mesh_.nodes_of(cell)[k]];
      cells.insert(cells.end(), around.begin(), around.end());
    }
    sort_unique(cells);
    std::iter_swap(cells.begin(), std::find(cells.begin(), cells.end(), cell));
    return cells;
  }

  void add_batch(const LineBatch& lines) {
    const int dim = mesh_.dim;
    const int per_face = nodes_per_face(dim);
    const int some_cell = *lines.front().begin();
    const PatchBatch batch{longest(lines),
                           per_face * components_,
                           has_pressure_[some_cell] ? pressures_per_cell(dim) : 0,
                           static_cast<std::int64_t>(unknowns.size() / patch_lanes),
                           static_cast<std::int64_t>(link_offsets.size() - 1) / patch_lanes,
                           words,
                           spilled_rows};
    if (batch.size() > PatchBatch::rows_on_stack) spilled_rows += batch.size();
    batches.push_back(batch);
    words += 2 * batch.triangle_words() + batch.size();
    unknowns.resize(unknowns.size() + static_cast<size_t>(batch.size()) * patch_lanes,
                    layout_.velocity(*mesh_.nodes_of(some_cell)));
    weights.resize(unknowns.size());

    std::vector<std::vector<int>> nodes;
    for (size_t lane = 0; lane < lines.size(); ++lane) {
      nodes.push_back(layered_nodes(mesh_, lines[lane]));
      size_t entry = batch.first_unknown * patch_lanes + lane;
      const auto place = [&](int unknown, int count) {
        for (int k = 0; k < count; ++k, entry += patch_lanes) {
          unknowns[entry] = unknown + k;
          weights[entry] = 1;
        }
      };
      const int* node = nodes.back().data();
      for (int k = 0; k < per_face; ++k) place(layout_.velocity(*node++), components_);
      for (const int cell : lines[lane]) {
        for (int k = 0; k < 2 * per_face; ++k) place(layout_.velocity(*node++), components_);
        place(layout_.pressure(cell), batch.pressures);
      }
      first_cells.push_back(*lines[lane].begin());
    }
    first_cells.resize(batches.size() * patch_lanes, -1);

    for (int step = 0; step < batch.cells; ++step) {
      for (size_t lane = 0; lane < patch_lanes; ++lane) {
        if (lane < lines.size() && step < lines[lane].size()) {
          add_links(lines[lane].begin()[step],
                    &nodes[lane][static_cast<size_t>(step) * 2 * per_face]);
        }
        link_offsets.push_back(static_cast<std::int64_t>(links.size()));
      }
    }
  }

  void add_links(int cell, const int* window_nodes) {
    const int per_cell = nodes_per_cell(mesh_.dim);
    for (int k = 0; k < per_cell; ++k) window_node_[window_nodes[k]] = k;
    for (const int other : touching(cell)) {
      const int position = positions_[other];
      const auto slot = static_cast<unsigned>(slots_[position / patch_lanes] * patch_lanes +
                                              position % patch_lanes);
      const int* const nodes = mesh_.nodes_of(other);
      for (int k = 0; k < per_cell; ++k) {
        if (window_node_[nodes[k]] < 0) continue;
        links.push_back(
            {slot, static_cast<unsigned>(k), static_cast<unsigned>(window_node_[nodes[k]])});
      }
    }
    for (int k = 0; k < per_cell; ++k) window_node_[window_nodes[k]] = -1;
  }

  const LocalMesh& mesh_;
  int components_;
  Layout layout_;
  Lists cells_at_;
  std::vector<int> positions_;
  std::vector<bool> has_pressure_;
  /// For the cell batches of the current chunk.
  std::vector<int> slots_;
  /// For the nodes of the current window, else -1.
  std::vector<int> window_node_;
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
                         const std::vector<Material>& materials, const Lists& lines,
                         PatchMatrix kind)
    : dim(space.layout().dim), matrix(kind) {
  Builder builder(space, cells, materials, matrix);
  const int chunk_cells = dim == 3 && matrix == PatchMatrix::flow ? 1024 : 8192;
  const auto batches = builder.make_batches(lines);
  for (size_t next = 0; next < batches.size();) {
    // Each thread needs a batch to work on.
    const size_t least = runs_on_host ? concurrency() : 1;
    std::vector<LineBatch> chunk;
    for (int count = 0; (count < chunk_cells || chunk.size() < least) && next < batches.size();) {
      chunk.push_back(batches[next++]);
      count += patch_lanes * longest(chunk.back());
    }
    chunks.push_back(builder.add_chunk(chunk));
  }
  divide_by_multiplicity(space, builder.unknowns, builder.weights);

  device = {to_device("osier::patch::batches", builder.batches),
            to_device("osier::patch::unknowns", builder.unknowns),
            to_device("osier::patch::weights", builder.weights),
            to_device("osier::patch::link_offsets", builder.link_offsets),
            to_device("osier::patch::links", builder.links)};
  first_cells = std::move(builder.first_cells);
  words = builder.words;
  spilled_rows = builder.spilled_rows;
  schedule = Schedule(
      length(device.batches), space.layout().flow_size(), [&](int i, std::vector<int>& written) {
        const PatchBatch& batch = builder.batches[i];
        const auto first = builder.unknowns.begin() + batch.first_unknown * patch_lanes;
        written.insert(written.end(), first,
                       first + static_cast<std::ptrdiff_t>(batch.size()) * patch_lanes);
      });
}

}  // namespace osier
