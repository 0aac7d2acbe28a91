#include "core/io/formats/vtk_xml.hpp"

#include <fmt/core.h>

#include <set>

#include "core/io/file.hpp"
#include "core/io/formats/vtk_data_set.hpp"
#include "core/io/formats/vtk_xml_data.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

/// Raw bytes are no XML, so appended data are cut off before parsing.
struct VtkDocument {
  explicit VtkDocument(const std::filesystem::path& path)
      : name(path.string()),
        content(read_file(path, limits::mesh_file_bytes)),
        bytes(content.size()),
        xml(markup(), name),
        type(xml.root().attribute("type").value()) {}

  std::string markup() {
    const size_t element = content.find("<AppendedData");
    if (element == std::string::npos) return std::move(content);
    const size_t end = content.rfind("</AppendedData");
    if (end == std::string::npos || end < element)
      throw input_error(name +
                        ": the file ends too early, in its appended data. It may be truncated.");
    const size_t start = std::min(content.find('_', element), end);
    appended = std::string_view(content).substr(0, end).substr(std::min(start + 1, end));
    return content.substr(0, start) + content.substr(end);
  }

  std::string name;
  std::string content;
  size_t bytes;
  std::string_view appended;
  XmlFile xml;
  std::string type;
};

class VtkPieceReader {
 public:
  VtkPieceReader(const VtkDocument& document, Allowance& allowance)
      : document_(document), xml_(document.xml), data_(xml_, document.appended, allowance) {}

  void add_pieces(std::vector<VtkDataSet>& pieces) const {
    if (document_.type != "UnstructuredGrid" && document_.type != "PolyData")
      throw input_error(fmt::format("{}: {}", document_.name, unread_data_set(document_.type)));
    const pugi::xml_node data_set = xml_.child(xml_.root(), document_.type.c_str());
    for (const pugi::xml_node piece : data_set.children("Piece")) pieces.push_back(read(piece));
  }

 private:
  std::uint64_t count(pugi::xml_node node, const char* attribute) const {
    const std::uint64_t number = xml_.count(node, attribute);
    if (number <= limits::mesh_nodes) return number;
    xml_.fail(node,
              fmt::format("{} is {}, and the limit is {}.", attribute, number, limits::mesh_nodes));
  }

  std::uint64_t components(pugi::xml_node array) const {
    const char* const attribute = "NumberOfComponents";
    return *array.attribute(attribute).value() == '\0' ? 1 : count(array, attribute);
  }

  std::vector<std::int64_t> indices(pugi::xml_node cells, const char* name,
                                    std::uint64_t size) const {
    const pugi::xml_node array = cells.find_child_by_attribute("DataArray", "Name", name);
    if (array.empty()) xml_.fail(cells, fmt::format("the array \"{}\" is missing.", name));
    return data_.read<std::int64_t>(array, size);
  }

  VtkCells read_cells(pugi::xml_node element, std::uint64_t size) const {
    VtkCells cells;
    cells.ends = indices(element, "offsets", size);
    cells.connectivity =
        indices(element, "connectivity", std::max<std::int64_t>(cells.ends.back(), 0));
    check_ends(cells, document_.name);
    return cells;
  }

  VtkCells read_polygonal_cells(pugi::xml_node piece) const {
    VtkCells all;
    const std::int64_t* type = vtk_polydata_types;
    for (const std::string kind : {"Verts", "Lines", "Polys", "Strips"}) {
      const std::string attribute = "NumberOf" + kind;
      const bool is_given = !piece.attribute(attribute.c_str()).empty();
      if (const std::uint64_t size = is_given ? count(piece, attribute.c_str()) : 0; size > 0) {
        VtkCells cells = read_cells(xml_.child(piece, kind.c_str()), size);
        cells.types.assign(size, *type);
        all.append(std::move(cells));
      }
      ++type;
    }
    return all;
  }

  void read_points(pugi::xml_node array, std::uint64_t size, VtkDataSet& grid) const {
    const std::uint64_t dim = components(array);
    if (dim != 2 && dim != 3)
      xml_.fail(array, fmt::format("points cannot have {} components.", dim));
    grid.coordinates = data_.read<double>(array, dim * size);
    if (dim == 3) return;
    std::vector<double> padded(3 * size);
    for (size_t k = 0; k < 2 * size; ++k) padded[k + k / 2] = grid.coordinates[k];
    grid.coordinates = std::move(padded);
  }

  void read_arrays(pugi::xml_node data, bool on_cells, std::uint64_t size, VtkDataSet& grid) const {
    for (const pugi::xml_node array : data.children("DataArray")) {
      const VtkNumber* const form = VtkNumber::called(array.attribute("type").value());
      const std::uint64_t width = components(array);
      if (form == nullptr || width == 0 || size == 0) continue;
      grid.arrays.push_back({{array.attribute("Name").value(), on_cells, static_cast<int>(width),
                              data_.read<double>(array, width * size)},
                             form->kind != VtkNumber::is_real});
    }
  }

  VtkDataSet read(pugi::xml_node piece) const {
    VtkDataSet grid;
    const std::uint64_t points = count(piece, "NumberOfPoints");
    if (points > 0) read_points(xml_.child(xml_.child(piece, "Points"), "DataArray"), points, grid);
    if (document_.type == "PolyData") {
      grid.cells = read_polygonal_cells(piece);
    } else if (const std::uint64_t size = count(piece, "NumberOfCells"); size > 0) {
      const pugi::xml_node cells = xml_.child(piece, "Cells");
      grid.cells = read_cells(cells, size);
      grid.cells.types = indices(cells, "types", size);
    }
    for (const pugi::xml_node data : piece.children("PointData"))
      read_arrays(data, false, points, grid);
    for (const pugi::xml_node data : piece.children("CellData"))
      read_arrays(data, true, grid.cells.ends.size(), grid);
    return grid;
  }

  const VtkDocument& document_;
  const XmlFile& xml_;
  VtkXmlData data_;
};

/// Those that a parallel file names, each once.
std::vector<std::filesystem::path> piece_files(const VtkDocument& document) {
  const XmlFile& xml = document.xml;
  std::vector<std::filesystem::path> paths;
  std::set<std::filesystem::path> seen;
  for (const pugi::xml_node piece :
       xml.child(xml.root(), document.type.c_str()).children("Piece")) {
    const char* const source = piece.attribute("Source").value();
    const auto path = std::filesystem::path(document.name).parent_path() / source;
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
      xml.fail(piece, fmt::format("its Source {} is missing.", Scanner::quote(source)));
    if (seen.insert(std::filesystem::canonical(path)).second) paths.push_back(path);
  }
  return paths;
}

}  // namespace

bool is_vtk_xml(std::string_view head) { return xml_root_name(head) == "VTKFile"; }

MeshFile read_vtk_xml(const std::filesystem::path& path) {
  std::optional<VtkDocument> document(path);
  const bool is_parallel = document->type == "PUnstructuredGrid" || document->type == "PPolyData";
  const auto sources = is_parallel ? piece_files(*document) : std::vector<std::filesystem::path>();
  std::uint64_t bytes = document->bytes;
  for (const std::filesystem::path& source : sources) bytes += std::filesystem::file_size(source);
  Allowance allowance(bytes, path.string());
  std::vector<VtkDataSet> pieces;
  if (!is_parallel) VtkPieceReader(*document, allowance).add_pieces(pieces);
  document.reset();
  for (const std::filesystem::path& source : sources)
    VtkPieceReader(VtkDocument(source), allowance).add_pieces(pieces);
  return to_mesh_file(std::move(pieces), path.string(), allowance);
}

}  // namespace osier
