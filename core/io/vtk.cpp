#include "core/io/vtk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "core/io/encoding.hpp"
#include "core/io/file.hpp"
#include "core/parallel/host_loop.hpp"

namespace osier {
namespace {

struct VtkCell {
  std::uint8_t type;
  /// The reference cell's number for each of its nodes.
  std::vector<int> order;
};

VtkCell vtk_cell(const ReferenceCell& reference) {
  struct Row {
    std::uint8_t linear_type;
    std::uint8_t quadratic_type;
    /// By Gmsh's vertices. VTK's wedge is its mirror image, and its pyramid has no node in the
    /// base.
    const char* nodes;
  };
  static const std::map<Shape, Row> rows{
      {Shape::triangle, {5, 22, "0 1 2 01 12 20"}},
      {Shape::quadrilateral, {9, 28, "0 1 2 3 01 12 23 30 0123"}},
      {Shape::tetrahedron, {10, 24, "0 1 2 3 01 12 20 03 13 23"}},
      {Shape::hexahedron,
       {12, 29,
        "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
        "0347 1256 0145 2367 0123 4567 01234567"}},
      {Shape::prism, {13, 32, "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0235 2154 1043"}},
      {Shape::pyramid, {14, 27, "0 1 2 3 4 01 12 23 30 04 14 24 34"}}};
  const Row& row = rows.at(reference.shape);
  const bool is_linear = reference.element == Element::linear;
  const ReferenceCell& corners = ReferenceCell::of(reference.shape, Element::linear);
  VtkCell cell{is_linear ? row.linear_type : row.quadratic_type, {}};
  for (const VertexSet set : vertex_sets(row.nodes)) {
    if (is_linear && size_of(set) > 1) break;
    Point position{};
    for (int k = 0; k < corners.size(); ++k)
      position += ((set >> k & 1) / (1.0 * size_of(set))) * corners.nodes[k];
    cell.order.push_back(reference.node_at(position));
  }
  return cell;
}

void add_cell(const VtkCell& cell, const int* nodes, VtkGrid& grid) {
  grid.types.push_back(cell.type);
  for (const int k : cell.order) grid.connectivity.push_back(nodes[k]);
  grid.offsets.push_back(static_cast<std::int64_t>(grid.connectivity.size()));
}

std::string file_header(const char* type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n",
      type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

/// Of bytes whose number is a multiple of three.
void encode_on_threads(const unsigned char* bytes, size_t count, char* text) {
  for_host_ranges("osier::vtk::base64", static_cast<int>(count / 3), [=](size_t begin, size_t end) {
    to_base64(bytes + 3 * begin, 3 * (end - begin), text + 4 * begin);
  });
}

/// The size and then the bytes, in base64. Piece by piece, so that no array is held twice.
void write_encoded(std::ostream& out, const void* data, std::uint64_t size) {
  constexpr size_t piece = 3 << 17;
  const auto* next = static_cast<const unsigned char*>(data);
  std::vector<unsigned char> bytes(sizeof(size));
  std::memcpy(bytes.data(), &size, sizeof(size));
  std::string text;
  for (; !bytes.empty() || size > 0; bytes.clear()) {
    const size_t taken = std::min<size_t>(size, piece - bytes.size());
    bytes.insert(bytes.end(), next, next + taken);
    next += taken;
    size -= taken;
    const size_t padding = (3 - bytes.size() % 3) % 3;
    bytes.resize(bytes.size() + padding);
    text.resize(bytes.size() / 3 * 4);
    encode_on_threads(bytes.data(), bytes.size(), text.data());
    out << text.replace(text.size() - padding, padding, padding, '=');
  }
}

std::string attributes(const char* type, const std::string& name, int components) {
  return fmt::format(R"(type="{}" Name="{}")", type, name) +
         (components > 1 ? fmt::format(R"( NumberOfComponents="{}")", components) : "");
}

template <class T>
void write_array(std::ostream& out, const std::string& attributes, const T* values, size_t count) {
  out << "<DataArray " << attributes << " format=\"binary\">";
  write_encoded(out, values, count * sizeof(T));
  out << "</DataArray>\n";
}

void write_fields(std::ostream& out, const std::vector<VtkField>& fields, size_t items) {
  for (const auto& field : fields) {
    write_array(out, attributes("Float32", field.name, field.components), field.values.data(),
                items * field.components);
  }
}

std::string ghost_attributes() { return attributes("UInt8", "vtkGhostType", 1); }

void write_piece(std::ostream& out, const VtkGrid& grid, const VtkFields& fields, bool has_ghosts) {
  const auto& [points, types, connectivity, offsets, ghosts] = grid;
  const size_t nodes = 1 + *std::max_element(connectivity.begin(), connectivity.end());

  out << file_header("UnstructuredGrid") << "<UnstructuredGrid>\n<Piece NumberOfPoints=\"" << nodes
      << "\" NumberOfCells=\"" << types.size() << "\">\n<Points>\n";
  write_array(out, attributes("Float64", "points", 3), points.data(), nodes);
  out << "</Points>\n<Cells>\n";
  write_array(out, attributes("Int64", "connectivity", 1), connectivity.data(),
              connectivity.size());
  write_array(out, attributes("Int64", "offsets", 1), offsets.data(), offsets.size());
  write_array(out, attributes("UInt8", "types", 1), types.data(), types.size());
  out << "</Cells>\n<PointData>\n";
  write_fields(out, fields.at_nodes, nodes);
  out << "</PointData>\n<CellData>\n";
  write_fields(out, fields.on_cells, types.size());
  if (has_ghosts) {
    constexpr std::uint8_t duplicate_cell = 1;
    std::vector<std::uint8_t> marks(types.size() - ghosts);
    marks.resize(types.size(), duplicate_cell);
    write_array(out, ghost_attributes(), marks.data(), marks.size());
  }
  out << "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void write_index(std::ostream& out, const std::vector<std::string>& pieces, const VtkFields& fields,
                 bool has_ghosts) {
  const auto declare = [&](const std::vector<VtkField>& list) {
    for (const auto& field : list) {
      out << "<PDataArray " << attributes("Float32", field.name, field.components) << "/>\n";
    }
  };
  out << file_header("PUnstructuredGrid") << "<PUnstructuredGrid GhostLevel=\""
      << (has_ghosts ? 1 : 0) << "\">\n<PPoints>\n"
      << "<PDataArray " << attributes("Float64", "points", 3) << "/>\n</PPoints>\n<PPointData>\n";
  declare(fields.at_nodes);
  out << "</PPointData>\n<PCellData>\n";
  declare(fields.on_cells);
  if (has_ghosts) out << "<PDataArray " << ghost_attributes() << "/>\n";
  out << "</PCellData>\n";
  for (const auto& piece : pieces) out << "<Piece Source=\"" << piece << "\"/>\n";
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace

const VtkField* find_field(const std::vector<VtkField>& fields, const std::string& name) {
  const auto found = std::find_if(fields.begin(), fields.end(),
                                  [&](const VtkField& field) { return field.name == name; });
  return found == fields.end() ? nullptr : &*found;
}

VtkGrid VtkGrid::of(const LocalMesh& mesh, int cells) {
  VtkGrid grid{mesh.points};
  grid.ghosts = cells - mesh.owned_cells;
  grid.connectivity.reserve(mesh.nodes_of(cells) - mesh.nodes_of(0));
  VtkCell kind{};
  for (int cell = 0; cell < cells; ++cell) {
    if (cell == 0 || &mesh.reference(cell) != &mesh.reference(cell - 1))
      kind = vtk_cell(mesh.reference(cell));
    add_cell(kind, mesh.nodes_of(cell), grid);
  }
  return grid;
}

VtkGrid VtkGrid::of_corners(int dim, const std::vector<Point>& points,
                            const std::vector<int>& corners) {
  const VtkCell kind = dim == 2 ? VtkCell{9, {0, 1, 3, 2}} : VtkCell{12, {0, 1, 3, 2, 4, 5, 7, 6}};
  VtkGrid grid{points};
  for (size_t first = 0; first < corners.size(); first += kind.order.size())
    add_cell(kind, &corners[first], grid);
  return grid;
}

std::string write_vtk_grid(const Communicator& ranks, const std::filesystem::path& folder,
                           const std::string& stem, const VtkGrid& grid, const VtkFields& fields) {
  const auto piece_name = [&](int rank) {
    return ranks.size() == 1 ? stem + ".vtu" : fmt::format("{}_{:04}.vtu", stem, rank);
  };
  const bool has_piece = !grid.types.empty();
  const bool has_ghosts = ranks.max(grid.ghosts) > 0;
  std::vector<std::string> pieces;
  for (const int rank : ranks.gather(std::vector<int>(has_piece ? 1 : 0, ranks.rank()))) {
    pieces.push_back(piece_name(rank));
  }
  std::string name = ranks.size() == 1 ? piece_name(0) : stem + ".pvtu";
  ranks.share_errors([&] {
    if (has_piece) {
      write_file(folder / piece_name(ranks.rank()),
                 [&](std::ostream& out) { write_piece(out, grid, fields, has_ghosts); });
    }
    if (ranks.size() > 1 && ranks.is_root()) {
      write_file(folder / name,
                 [&](std::ostream& out) { write_index(out, pieces, fields, has_ghosts); });
    }
  });
  return name;
}

void write_vtk_surface(const std::filesystem::path& path, const std::vector<Point>& points,
                       const std::vector<int>& corners, int corners_each,
                       const std::vector<VtkField>& at_nodes) {
  const char* const kind = corners_each == 2 ? "Lines" : "Polys";
  std::vector<std::int64_t> offsets(corners.size() / corners_each);
  for (size_t i = 0; i < offsets.size(); ++i)
    offsets[i] = corners_each * static_cast<std::int64_t>(i + 1);
  const std::vector<std::int64_t> connectivity(corners.begin(), corners.end());
  write_file(path, [&](std::ostream& out) {
    out << file_header("PolyData")
        << fmt::format("<PolyData>\n<Piece NumberOfPoints=\"{}\" NumberOf{}=\"{}\">\n<Points>\n",
                       points.size(), kind, offsets.size());
    write_array(out, attributes("Float64", "points", 3), points.data(), points.size());
    out << "</Points>\n<" << kind << ">\n";
    write_array(out, attributes("Int64", "connectivity", 1), connectivity.data(),
                connectivity.size());
    write_array(out, attributes("Int64", "offsets", 1), offsets.data(), offsets.size());
    out << "</" << kind << ">\n<PointData>\n";
    write_fields(out, at_nodes, points.size());
    out << "</PointData>\n</Piece>\n</PolyData>\n</VTKFile>\n";
  });
}

void write_vtk_series(const std::filesystem::path& path, const std::vector<VtkFrame>& frames) {
  write_file(path, [&](std::ostream& out) {
    out << file_header("Collection") << "<Collection>\n";
    for (const auto& frame : frames) {
      out << fmt::format("<DataSet timestep=\"{:.15g}\" file=\"{}\"/>\n", frame.time, frame.file);
    }
    out << "</Collection>\n</VTKFile>\n";
  });
}

}  // namespace osier
