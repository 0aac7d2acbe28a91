#include "solvers/time/state_table.hpp"

#include <algorithm>
#include <numeric>

namespace osier {
namespace {

/// Where a node of a cell lies in the lattice of its coarse cell, which has `side` points a side.
int lattice_index(const LocalMesh& mesh, int cell, int node, int side) {
  int index = 0;
  for (int axis = 0; axis < mesh.dim; ++axis) {
    int along = digit(node, axis);
    for (int generation = 0; generation < mesh.level; ++generation) {
      const auto half = mesh.cell_ids[cell] >> (mesh.dim * generation + axis) & 1;
      along += static_cast<int>(half) * (2 << generation);
    }
    index += along * power(side, axis);
  }
  return index;
}

}  // namespace

std::vector<int> in_file_order(const Domain& domain) {
  std::vector<int> cells(domain.mesh.cells());
  std::iota(cells.begin(), cells.end(), 0);
  std::sort(cells.begin(), cells.end(),
            [&](int a, int b) { return domain.input_cells[a] < domain.input_cells[b]; });
  return cells;
}

StateTable::StateTable(const Level& level) : level_(level), entries_(level.ranks().size()) {
  const Communicator& ranks = level.ranks();
  const LocalMesh& mesh = level.mesh();
  const int dim = mesh.dim;
  const int side = (2 << mesh.level) + 1;
  const Layout row{dim, power(side, dim), 1 << (dim * mesh.level)};
  const std::vector<int> order = in_file_order(level.domain);
  shape = {static_cast<std::int64_t>(order.size()), row.size(level.fields), {}};

  std::vector<int> keepers(order.size());
  for (int cell = 0; cell < mesh.owned_cells; ++cell) keepers[mesh.coarse_cell(cell)] = mesh.rank;
  ranks.reduce(keepers.data(), keepers.size(), MPI_MAX);
  std::vector<std::int64_t> rows_kept(ranks.size());
  std::vector<std::int64_t> row_starts(order.size());
  for (size_t i = 0; i < order.size(); ++i) {
    row_starts[order[i]] = shape.width * rows_kept[keepers[order[i]]]++;
    if (keepers[order[i]] == mesh.rank) shape.own.push_back(static_cast<std::int64_t>(i));
  }

  const Layout& layout = level.space.layout();
  std::vector<std::vector<std::int64_t>> places(ranks.size());
  std::vector<int> last_row_at(mesh.nodes(), -1);
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    const int coarse = mesh.coarse_cell(cell);
    const auto place = [&](int in_row, int in_vector, int count) {
      for (int k = 0; k < count; ++k) {
        places[keepers[coarse]].push_back(row_starts[coarse] + in_row + k);
        entries_[keepers[coarse]].push_back(in_vector + k);
      }
    };
    place(row.pressure(static_cast<int>(mesh.cell_ids[cell] % row.cells)), layout.pressure(cell),
          pressures_per_cell(dim));
    for (int k = 0; k < nodes_per_cell(dim); ++k) {
      const int node = mesh.nodes_of(cell)[k];
      if (std::exchange(last_row_at[node], coarse) == coarse) continue;
      const int point = lattice_index(mesh, cell, k, side);
      place(row.velocity(point), layout.velocity(node), dim);
      if (level.fields != Fields::coupled) continue;
      place(row.displacement(point), layout.displacement(node), dim);
    }
  }
  places_ = ranks.exchange(std::move(places));
}

namespace {

/// The listed values for each rank.
template <class Index>
std::vector<std::vector<double>> picked(const std::vector<double>& values,
                                        const std::vector<std::vector<Index>>& lists) {
  std::vector<std::vector<double>> messages(lists.size());
  for (size_t rank = 0; rank < lists.size(); ++rank) {
    messages[rank].reserve(lists[rank].size());
    for (const Index i : lists[rank]) messages[rank].push_back(values[i]);
  }
  return messages;
}

/// The inverse, into `size` values.
template <class Index>
std::vector<double> placed(const std::vector<std::vector<double>>& messages,
                           const std::vector<std::vector<Index>>& lists, size_t size) {
  std::vector<double> values(size);
  for (size_t rank = 0; rank < lists.size(); ++rank) {
    for (size_t i = 0; i < lists[rank].size(); ++i) values[lists[rank][i]] = messages[rank][i];
  }
  return values;
}

}  // namespace

std::vector<double> StateTable::rows_of(const Vector& x) const {
  auto outgoing = [&] {
    const Vector filled = clone("osier::checkpoint::state", x);
    level_.space.fill_ghosts(level_.fields, filled);
    return picked(to_host(filled), entries_);
  }();
  return placed(level_.ranks().exchange(std::move(outgoing)), places_,
                shape.own.size() * shape.width);
}

Vector StateTable::vector_of(const std::vector<double>& rows) const {
  Vector x = to_device("osier::time::state", placed(level_.ranks().exchange(picked(rows, places_)),
                                                    entries_, level_.size()));
  level_.space.keep_owned(level_.fields, x);
  return x;
}

}  // namespace osier
