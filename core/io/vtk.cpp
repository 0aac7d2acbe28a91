#include "core/io/vtk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "core/io/encoding.hpp"
#include "core/io/file.hpp"
#include "core/parallel/host_loop.hpp"

namespace osier {
namespace {

/// The reference cell's number for each node of VTK's biquadratic and triquadratic cells.
constexpr int from_vtk_node[2][27] = {{0, 2, 8, 6, 1, 5, 7, 3, 4},
                                      {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                                       25, 21, 9, 11, 17, 15, 12, 14, 10, 16, 4, 22, 13}};
constexpr int from_vtk_corner[8] = {0, 1, 3, 2, 4, 5, 7, 6};
/// By degree and dimension.
constexpr std::uint8_t vtk_cell_type[2][2] = {{9, 12}, {28, 29}};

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

void write_fields(std::ostream& out, const char* element, const std::vector<VtkField>& fields,
                  size_t items) {
  out << '<' << element << ">\n";
  for (const auto& field : fields) {
    write_array(out, attributes("Float32", field.name, field.components), field.values.data(),
                items * field.components);
  }
  out << "</" << element << ">\n";
}

void write_piece(std::ostream& out, const VtkGrid& grid, const VtkFields& fields) {
  const size_t per_cell = power(grid.degree + 1, grid.dim);
  const int* const order = grid.degree == 1 ? from_vtk_corner : from_vtk_node[grid.dim - 2];
  std::vector<std::int64_t> connectivity;
  connectivity.reserve(grid.cells * per_cell);
  std::vector<std::int64_t> offsets;
  for (int cell = 0; cell < grid.cells; ++cell) {
    for (size_t k = 0; k < per_cell; ++k) {
      connectivity.push_back(grid.cell_nodes[cell * per_cell + order[k]]);
    }
    offsets.push_back(static_cast<std::int64_t>(connectivity.size()));
  }
  const std::vector<std::uint8_t> types(grid.cells, vtk_cell_type[grid.degree - 1][grid.dim - 2]);
  const size_t nodes = 1 + *std::max_element(connectivity.begin(), connectivity.end());

  out << file_header("UnstructuredGrid") << "<UnstructuredGrid>\n<Piece NumberOfPoints=\"" << nodes
      << "\" NumberOfCells=\"" << grid.cells << "\">\n<Points>\n";
  write_array(out, attributes("Float64", "points", 3), grid.points.data(), nodes);
  out << "</Points>\n<Cells>\n";
  write_array(out, attributes("Int64", "connectivity", 1), connectivity.data(),
              connectivity.size());
  write_array(out, attributes("Int64", "offsets", 1), offsets.data(), offsets.size());
  write_array(out, attributes("UInt8", "types", 1), types.data(), types.size());
  out << "</Cells>\n";
  write_fields(out, "PointData", fields.at_nodes, nodes);
  write_fields(out, "CellData", fields.on_cells, grid.cells);
  out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void write_index(std::ostream& out, const std::vector<std::string>& pieces,
                 const VtkFields& fields) {
  const auto declare = [&](const char* element, const std::vector<VtkField>& list) {
    out << '<' << element << ">\n";
    for (const auto& field : list) {
      out << "<PDataArray " << attributes("Float32", field.name, field.components) << "/>\n";
    }
    out << "</" << element << ">\n";
  };
  out << file_header("PUnstructuredGrid") << "<PUnstructuredGrid GhostLevel=\"0\">\n<PPoints>\n"
      << "<PDataArray " << attributes("Float64", "points", 3) << "/>\n</PPoints>\n";
  declare("PPointData", fields.at_nodes);
  declare("PCellData", fields.on_cells);
  for (const auto& piece : pieces) out << "<Piece Source=\"" << piece << "\"/>\n";
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace

std::string write_vtk_grid(const Communicator& ranks, const std::filesystem::path& folder,
                           const std::string& stem, const VtkGrid& grid, const VtkFields& fields) {
  const auto piece_name = [&](int rank) {
    return ranks.size() == 1 ? stem + ".vtu" : fmt::format("{}_{:04}.vtu", stem, rank);
  };
  const bool has_piece = grid.cells > 0;
  std::vector<std::string> pieces;
  for (const int rank : ranks.gather(std::vector<int>(has_piece ? 1 : 0, ranks.rank()))) {
    pieces.push_back(piece_name(rank));
  }
  std::string name = ranks.size() == 1 ? piece_name(0) : stem + ".pvtu";
  ranks.share_errors([&] {
    if (has_piece) {
      write_file(folder / piece_name(ranks.rank()),
                 [&](std::ostream& out) { write_piece(out, grid, fields); });
    }
    if (ranks.size() > 1 && ranks.is_root()) {
      write_file(folder / name, [&](std::ostream& out) { write_index(out, pieces, fields); });
    }
  });
  return name;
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
