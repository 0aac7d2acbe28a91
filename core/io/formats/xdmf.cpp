#include "core/io/formats/xdmf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <deque>

#include "core/io/encoding.hpp"
#include "core/io/formats/marked_grids.hpp"
#include "core/io/formats/named_files.hpp"
#include "core/io/formats/xdmf_document.hpp"
#include "core/io/joining.hpp"
#include "core/io/markers.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

/// Its nodes are in VTK's order.
struct XdmfType {
  std::string_view name;
  std::string_view short_name;
  /// In a mixed topology.
  int code;
  int vtk_type;
};

constexpr XdmfType xdmf_types[] = {{"polyvertex", "", 1, 1},
                                   {"polyline", "", 2, 3},
                                   {"triangle", "", 4, 5},
                                   {"quadrilateral", "", 5, 9},
                                   {"tetrahedron", "", 6, 10},
                                   {"pyramid", "", 7, 14},
                                   {"wedge", "", 8, 13},
                                   {"hexahedron", "", 9, 12},
                                   {"edge_3", "", 34, 21},
                                   {"quadrilateral_9", "quad_9", 35, 28},
                                   {"triangle_6", "tri_6", 36, 22},
                                   {"quadrilateral_8", "quad_8", 37, 23},
                                   {"tetrahedron_10", "tet_10", 38, 24},
                                   {"pyramid_13", "", 39, 27},
                                   {"wedge_15", "", 40, 26},
                                   {"wedge_18", "", 41, 32},
                                   {"hexahedron_20", "hex_20", 48, 25},
                                   {"hexahedron_27", "hex_27", 50, 29}};

class XdmfReader {
 public:
  explicit XdmfReader(const std::filesystem::path& path) : name_(path.string()), in_(path) {}

  MeshFile read() && {
    const pugi::xml_node domain = in_.child(in_.xml.root(), "Domain");
    for (const pugi::xml_node grid : in_.children(domain, "Grid")) read_grid(grid, 0);
    if (pieces_.empty()) in_.xml.fail(domain, "it has no grid with elements.");
    std::vector<MeshFile> files;
    for (Piece& piece : pieces_)
      files.push_back(combine_grids(std::move(piece.draft), piece.grids));
    return unite(std::move(files));
  }

 private:
  /// The grids on one list of points.
  struct Piece {
    std::vector<double> coordinates;
    MeshDraft draft;
    std::vector<MarkedGrid> grids{};
  };

  void read_grid(pugi::xml_node grid, int depth) {
    constexpr int most_grids = 10'000;
    if (depth == limits::nesting || ++grids_ > most_grids)
      in_.xml.fail(grid, "there are too many grids, or they include each other in a cycle.");
    const std::string type = XdmfDocument::word(grid, "GridType");
    if (type.empty() || type == "uniform") return read_uniform_grid(grid);
    if (type != "collection" && type != "tree")
      in_.xml.fail(grid, fmt::format("Osier does not read the GridType {}.", Scanner::quote(type)));
    std::vector<pugi::xml_node> members = in_.children(grid, "Grid");
    const size_t steps =
        XdmfDocument::word(grid, "CollectionType") == "temporal" ? members.size() : 0;
    if (steps > 1) members = {members.back()};
    for (const pugi::xml_node member : members) read_grid(member, depth + 1);
    if (steps < 2 || pieces_.empty()) return;
    pieces_[0].draft.file.add_notice(fmt::format("of the {} times in {}, the last is read", steps,
                                                 printable(grid.attribute("Name").value())));
  }

  void read_uniform_grid(pugi::xml_node node) {
    MarkedGrid grid{node.attribute("Name").value()};
    read_topology(in_.child(node, "Topology"), grid);
    if (grid.size() == 0) return;
    Piece& piece = piece_for(in_.child(node, "Geometry"));
    std::vector<TypedArray> arrays;
    for (const pugi::xml_node attribute : in_.children(node, "Attribute")) {
      std::optional<TypedArray> array = read_attribute(attribute, grid, piece.draft.file);
      if (array && array->on_elements)
        arrays.push_back(std::move(*array));
      else if (array)
        piece.draft.file.add_array(std::move(*array));
    }
    choose_markers(std::move(arrays), grid, piece.draft.file);
    piece.grids.push_back(std::move(grid));
  }

  Piece& piece_for(pugi::xml_node geometry) {
    Piece*& known = piece_of_geometry_[geometry];
    if (known != nullptr) return *known;
    const std::string type = XdmfDocument::word(geometry, "GeometryType", "Type");
    const size_t dim = type == "xy" || type == "x_y" ? 2 : 3;
    std::vector<double> coordinates;
    if (type.empty() || type == "xy" || type == "xyz") {
      const pugi::xml_node item = in_.child(geometry, "DataItem");
      if (const auto sizes = in_.dimensions(item); sizes.size() > 1 && sizes.back() != dim)
        in_.xml.fail(geometry, fmt::format("its points must have {} coordinates.", dim));
      coordinates = in_.read<double>(item).values;
    } else if (type == "x_y" || type == "x_y_z") {
      coordinates = read_by_axis(geometry, dim);
    } else {
      in_.xml.fail(geometry, fmt::format("Osier does not read the type {}.", Scanner::quote(type)));
    }
    for (Piece& piece : pieces_) {
      if (piece.draft.file.points() * dim == coordinates.size() && piece.coordinates == coordinates)
        return *(known = &piece);
    }
    known = &pieces_.emplace_back(Piece{std::move(coordinates), MeshDraft(name_)});
    known->draft.file.add_points(known->coordinates, dim);
    return *known;
  }

  std::vector<double> read_by_axis(pugi::xml_node geometry, size_t dim) {
    const std::vector<pugi::xml_node> items = in_.children(geometry, "DataItem");
    std::vector<double> coordinates;
    if (items.size() != dim) in_.xml.fail(geometry, "it needs a DataItem for each axis.");
    for (size_t axis = 0; axis < dim; ++axis) {
      const std::vector<double> values = in_.read<double>(items[axis]).values;
      if (axis == 0) coordinates.resize(dim * values.size());
      if (coordinates.size() != dim * values.size()) in_.xml.fail(geometry, "its sizes differ.");
      for (size_t i = 0; i < values.size(); ++i) coordinates[dim * i + axis] = values[i];
    }
    return coordinates;
  }

  void read_topology(pugi::xml_node topology, MarkedGrid& grid) {
    const std::string name = XdmfDocument::word(topology, "TopologyType", "Type");
    const auto type = std::find_if(
        std::begin(xdmf_types), std::end(xdmf_types),
        [&](const auto& t) { return t.name == name || (t.short_name == name && !name.empty()); });
    if (type == std::end(xdmf_types) && name != "mixed")
      in_.xml.fail(topology, fmt::format("Osier does not read the type {}.", Scanner::quote(name)));
    if (!topology.attribute("Order").empty()) in_.xml.fail(topology, "Osier does not read Order.");
    const pugi::xml_node item = in_.child(topology, "DataItem");
    grid.nodes = in_.read<std::int64_t>(item).values;
    if (name == "mixed") {
      unmix(topology, grid);
    } else {
      const NodeOrder* const order = vtk_node_order(type->vtk_type);
      const size_t each = order->type->nodes;
      const std::vector<std::uint64_t> sizes = in_.dimensions(item);
      if (grid.nodes.size() % each != 0 || (sizes.size() == 2 && sizes[1] != each))
        in_.xml.fail(topology, fmt::format("its size is wrong for {}.", order->type->name));
      grid.runs = {{order, grid.nodes.size() / each}};
    }
    const char* const count = "NumberOfElements";
    if (!topology.attribute(count).empty() && in_.xml.count(topology, count) != grid.size()) {
      in_.xml.fail(topology, fmt::format("{} is {}, but it has {}.", count,
                                         in_.xml.count(topology, count), grid.size()));
    }
    if (topology.attribute("BaseOffset").empty()) return;
    const std::uint64_t base = in_.xml.count(topology, "BaseOffset");
    for (std::int64_t& node : grid.nodes) node = static_cast<std::int64_t>(node - base);
  }

  /// Each element opens with its type's code and, if it is a poly-something, its length.
  void unmix(pugi::xml_node topology, MarkedGrid& grid) const {
    const std::vector<std::int64_t> mixed = std::exchange(grid.nodes, {});
    for (size_t at = 0; at < mixed.size();) {
      const std::int64_t code = mixed[at++];
      const std::int64_t length = code <= 3 && at < mixed.size() ? mixed[at++] : 0;
      // A polygon of three or four nodes has the code 3, and the others 4 and 5.
      const std::int64_t wanted = code == 3 && (length == 3 || length == 4) ? length + 1 : code;
      const auto type = std::find_if(std::begin(xdmf_types), std::end(xdmf_types),
                                     [&](const XdmfType& t) { return t.code == wanted; });
      if (type == std::end(xdmf_types) || (code < 3 && length != code)) {
        in_.xml.fail(topology, fmt::format("element {} has the type {}, which Osier does not read.",
                                           grid.size(), code));
      }
      const NodeOrder* const order = vtk_node_order(type->vtk_type);
      const size_t each = order->type->nodes;
      if (mixed.size() - at < each) in_.xml.fail(topology, "it ends inside an element.");
      grid.nodes.insert(grid.nodes.end(), &mixed[at], &mixed[at] + each);
      at += each;
      if (grid.runs.empty() || grid.runs.back().order != order) grid.runs.push_back({order, 0});
      ++grid.runs.back().count;
    }
  }

  std::optional<TypedArray> read_attribute(pugi::xml_node attribute, const MarkedGrid& grid,
                                           MeshFileBuilder& file) {
    const std::string name = attribute.attribute("Name").value();
    const std::string centre = XdmfDocument::word(attribute, "Center");
    const bool on_cells = centre == "cell";
    const pugi::xml_node item = in_.child(attribute, "DataItem");
    if (!(on_cells || centre == "node" || centre.empty()) || !XdmfDocument::is_plain(attribute) ||
        !XdmfDocument::is_plain(item)) {
      file.add_notice(
          fmt::format("the attribute {} is no plain list for nodes or cells, and is "
                      "left out",
                      printable(name)));
      return std::nullopt;
    }
    auto [values, are_whole] = in_.read<double>(item);
    const size_t items = on_cells ? grid.size() : file.points();
    const size_t components = values.size() / std::max<size_t>(items, 1);
    if (components == 0 || components > INT_MAX || values.size() != components * items) {
      in_.xml.fail(attribute, fmt::format("it has {} values for {} {}.", values.size(), items,
                                          on_cells ? "cells" : "nodes"));
    }
    return TypedArray{{name, on_cells, static_cast<int>(components), std::move(values)}, are_whole};
  }

  static void choose_markers(std::vector<TypedArray> arrays, MarkedGrid& grid,
                             MeshFileBuilder& file) {
    std::vector<std::int8_t> dims;
    for (const auto& [order, count] : grid.runs)
      dims.insert(dims.end(), count, static_cast<std::int8_t>(order->type->dim));
    std::vector<TypedArray> candidates = arrays;
    for (TypedArray& array : candidates)
      std::replace_if(array.values.begin(), array.values.end(), is_no_marker, -1);
    const Markers markers(candidates, dims);
    if (!markers.notice.empty()) file.add_notice(markers.notice);
    for (size_t i = 0; i < dims.size(); ++i) {
      const TypedArray* const chosen = markers.of_dimension.at(dims[i]);
      if (chosen == nullptr) continue;
      if (grid.markers.empty()) grid.name = chosen->name;
      grid.markers.resize(dims.size(), UINT32_MAX);
      grid.markers[i] = arrays[chosen - candidates.data()].values[i];
    }
    for (MeshArray& array : arrays) grid.arrays.push_back(std::move(array));
  }

  std::string name_;
  XdmfDocument in_;
  std::deque<Piece> pieces_;
  std::map<pugi::xml_node, Piece*> piece_of_geometry_;
  int grids_ = 0;
};

}  // namespace

bool is_xdmf(std::string_view head) { return xml_root_name(text_head(head)) == "Xdmf"; }

MeshFile read_xdmf(const std::filesystem::path& path) { return XdmfReader(path).read(); }

}  // namespace osier
