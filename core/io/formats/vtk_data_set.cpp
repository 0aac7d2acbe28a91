#include "core/io/formats/vtk_data_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/io/elements.hpp"
#include "core/io/joining.hpp"
#include "core/io/mesh_file_builder.hpp"
#include "core/io/scanner.hpp"

namespace osier {
namespace {

/// Takes over the storage if it can.
template <class T>
void move_to_end(std::vector<T>& list, std::vector<T>&& more) {
  if (list.empty()) {
    list = std::move(more);
  } else {
    list.insert(list.end(), more.begin(), more.end());
  }
}

/// Keeps the arrays that both have.
void append_piece(VtkDataSet& grid, VtkDataSet&& piece, const std::string& name) {
  const auto points = static_cast<std::int64_t>(piece.coordinates.size() / 3);
  for (const std::int64_t node : piece.cells.connectivity) {
    if (node >= 0 && node < points) continue;
    throw input_error(
        fmt::format("{}: a piece with {} points uses the index {}, which is out of range.", name,
                    points, node));
  }
  grid.cells.append(std::move(piece.cells), static_cast<std::int64_t>(grid.coordinates.size() / 3));
  move_to_end(grid.coordinates, std::move(piece.coordinates));
  std::map<std::tuple<std::string, bool, int>, TypedArray*> theirs;
  for (TypedArray& array : piece.arrays)
    theirs[{array.name, array.on_elements, array.components}] = &array;
  std::vector<TypedArray> kept;
  for (TypedArray& array : grid.arrays) {
    const auto match = theirs.extract({array.name, array.on_elements, array.components});
    if (match.empty()) continue;
    move_to_end(array.values, std::move(match.mapped()->values));
    kept.push_back(std::move(array));
  }
  grid.arrays = std::move(kept);
}

/// What one of VTK's cells stands for: a chain is several elements, each a node further on.
struct CellReading {
  const NodeOrder* order;
  std::int64_t elements = 1;
};

class GridConverter {
 public:
  GridConverter(VtkDataSet& grid, const std::string& name) : grid_(grid), builder_(name) {}

  MeshFile convert(Allowance& allowance) && {
    builder_.add_points(grid_.coordinates, 3);
    const size_t cells = grid_.cells.ends.size();
    std::vector<std::int8_t> dims(cells);
    for (size_t cell = 0; cell < cells; ++cell)
      dims[cell] = static_cast<std::int8_t>(reading(cell).order->type->dim);
    const Markers markers(grid_.arrays, dims);
    if (!markers.notice.empty()) builder_.add_notice(markers.notice);

    std::vector<size_t> sources;
    for (size_t cell = 0; cell < cells; ++cell) {
      const auto [order, elements] = reading(cell);
      const TypedArray* const array = markers.of_dimension.at(dims[cell]);
      for (std::int64_t k = 0; k < elements; ++k) {
        if (array == nullptr) {
          builder_.add_element(*order, nodes(cell) + k, cell);
        } else {
          builder_.add_element(*order, nodes(cell) + k, cell, array->values[cell]);
        }
        sources.push_back(cell);
      }
    }
    for (TypedArray& array : grid_.arrays) {
      if (array.on_elements) {
        allowance.spend(sources.size() - std::min(cells, sources.size()),
                        array.components * sizeof(double));
        select_items(array, sources);
      }
      builder_.add_array(std::move(static_cast<MeshArray&>(array)));
    }
    return std::move(builder_).finish();
  }

 private:
  std::int64_t start(size_t cell) const { return cell == 0 ? 0 : grid_.cells.ends[cell - 1]; }
  const std::int64_t* nodes(size_t cell) const {
    return grid_.cells.connectivity.data() + start(cell);
  }

  /// Whether a node lies about midway between the first two.
  bool is_middle(size_t cell, int k) const {
    const auto point = [&](int j) {
      Point position{};
      if (const std::uint64_t node = nodes(cell)[j]; node < builder_.points())
        std::copy_n(&grid_.coordinates[3 * node], 3, position.entries);
      return position;
    };
    return norm(point(k) - 0.5 * (point(0) + point(1))) <= 0.4 * norm(point(1) - point(0));
  }

  /// SimVascular writes every face as a polygon, even an edge or a face of second order.
  const NodeOrder* polygon(size_t cell, std::int64_t size) const {
    if (size >= 2 && size <= 4) return vtk_node_order(size == 2 ? 3 : size == 3 ? 5 : 9);
    if (size == 6 && is_middle(cell, 3)) return vtk_node_order(22);
    if ((size == 8 || size == 9) && is_middle(cell, 4)) return vtk_node_order(size == 8 ? 23 : 28);
    builder_.fail(fmt::format(
        "cell {} is a polygon with {} vertices. Cut it up with ParaView's filter Triangulate.",
        cell, size));
  }

  /// Those of first and second order have the nodes of VTK's older types.
  const NodeOrder* lagrange(size_t cell, std::int64_t type, std::int64_t size) const {
    constexpr int twins[][2] = {{3, 21}, {5, 22}, {9, 28}, {10, 24}, {12, 29}, {13, 32}};
    for (const int twin : twins[type - first_lagrange]) {
      if (vtk_node_order(twin)->type->nodes == size) return vtk_node_order(twin);
    }
    builder_.fail(
        fmt::format("cell {}, with {} nodes, is not of first or second order.", cell, size));
  }

  CellReading reading(size_t cell) const {
    const std::int64_t type = grid_.cells.types[cell];
    const std::int64_t size = grid_.cells.ends[cell] - start(cell);
    if (type >= 0 && type <= vtk_polydata_types[0]) return {vtk_node_order(1), 0};
    if (type == vtk_polydata_types[1]) return {vtk_node_order(3), size - 1};
    if (type == vtk_polydata_types[2]) return {polygon(cell, size)};
    if (type == vtk_polydata_types[3]) return {vtk_node_order(5), size - 2};
    if (type >= first_lagrange && type < first_lagrange + 6) return {lagrange(cell, type, size)};
    const NodeOrder* const order = vtk_node_order(type);
    if (order == nullptr) {
      builder_.fail(fmt::format("cell {} has VTK's type {}, {}which Osier does not have.", cell,
                                type, type == 42 ? "a polyhedron, " : ""));
    }
    if (order->type->nodes != size) {
      builder_.fail(fmt::format("cell {} has {} nodes, and its type {} is that of {}.", cell, size,
                                type, order->type->name));
    }
    return {order};
  }

  static constexpr std::int64_t first_lagrange = 68;

  VtkDataSet& grid_;
  MeshFileBuilder builder_;
};

}  // namespace

void VtkCells::append(VtkCells&& more, std::int64_t first_point) {
  for (std::int64_t& node : more.connectivity) node += first_point;
  for (std::int64_t& end : more.ends) end += static_cast<std::int64_t>(connectivity.size());
  move_to_end(connectivity, std::move(more.connectivity));
  move_to_end(ends, std::move(more.ends));
  move_to_end(types, std::move(more.types));
}

void check_ends(const VtkCells& cells, const std::string& name) {
  const std::vector<std::int64_t>& ends = cells.ends;
  if (!ends.empty() && (ends[0] < 0 || !std::is_sorted(ends.begin(), ends.end())))
    throw input_error(name + ": the offsets of its cells do not rise.");
  const std::uint64_t last = ends.empty() ? 0 : ends.back();
  if (last == cells.connectivity.size()) return;
  throw input_error(
      fmt::format("{}: the offsets of its cells end at {}, and the connectivity has {} entries.",
                  name, last, cells.connectivity.size()));
}

MeshFile to_mesh_file(std::vector<VtkDataSet> pieces, const std::string& name,
                      Allowance& allowance) {
  VtkDataSet grid;
  std::vector<MeshPart> parts;
  for (size_t k = 0; k < pieces.size(); ++k) {
    if (pieces[k].cells.ends.empty() && pieces.size() > 1) continue;
    parts.push_back({fmt::format("piece {} of {}", k, name), grid.coordinates.size() / 3});
    if (parts.size() == 1) {
      grid = std::move(pieces[k]);
    } else {
      append_piece(grid, std::move(pieces[k]), name);
    }
  }
  MeshFile file = GridConverter(grid, name).convert(allowance);
  join_parts(file, parts);
  return file;
}

std::string unread_data_set(std::string_view kind) {
  return fmt::format(
      "it holds VTK's {}, and Osier reads unstructured grids and polygonal data. In ParaView, "
      "apply Merge Blocks or Append Datasets, and save a .vtu file.",
      Scanner::quote(kind));
}

}  // namespace osier
