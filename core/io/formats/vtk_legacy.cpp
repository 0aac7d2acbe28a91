#include "core/io/formats/vtk_legacy.hpp"

#include <array>
#include <map>

#include "core/io/encoding.hpp"
#include "core/io/file.hpp"
#include "core/io/formats/vtk_data_set.hpp"
#include "core/io/formats/vtk_numbers.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

/// VTK writes a blank in a name as %20.
std::string without_percent_codes(std::string_view word) {
  std::string name;
  for (size_t i = 0; i < word.size(); ++i) {
    unsigned char code = 0;
    const char* const digits = word.data() + i + 1;
    const bool is_code = word[i] == '%' && i + 2 < word.size() &&
                         std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    name += is_code ? static_cast<char>(code) : word[i];
    if (is_code) i += 2;
  }
  return name;
}

class LegacyVtkParser {
 public:
  LegacyVtkParser(std::string_view content, const std::string& name)
      : in_(content, name), name_(name) {}

  VtkDataSet parse() && {
    in_.rest_of_line();
    in_.rest_of_line();  // the title
    const std::string encoding = keyword();
    if (encoding != "ascii" && encoding != "binary")
      in_.fail(fmt::format("expected ASCII or BINARY, found {}.", Scanner::quote(encoding)));
    in_.set_binary(encoding == "binary");
    expect("dataset");
    const std::string_view kind = in_.word();
    if (lower_case(kind) != "unstructured_grid" && lower_case(kind) != "polydata")
      in_.fail(unread_data_set(kind));
    while (!in_.at_end()) read_section(keyword());
    return std::move(*this).finish();
  }

 private:
  using Size = std::uint64_t;

  std::string keyword() { return lower_case(in_.word()); }
  bool next_is(std::string_view word) { return lower_case(in_.peek().substr(0, 20)) == word; }
  void expect(std::string_view word) {
    if (const std::string found = keyword(); found != word)
      in_.fail(fmt::format("expected {}, found {}.", Scanner::quote(word), Scanner::quote(found)));
  }

  /// Products of two such counts do not overflow.
  Size count() { return in_.text<std::uint32_t>(); }

  /// The rest of the line, and then the numbers.
  template <class T>
  std::vector<T> numbers(const std::string& type, Size size) {
    const VtkNumber* const form = VtkNumber::called(type);
    if (form == nullptr) in_.fail(fmt::format("the type {} is no number.", Scanner::quote(type)));
    std::vector<T> values;
    if (in_.binary()) {
      in_.rest_of_line();
      const std::string_view stored = in_.bytes(in_.plausible(size) * form->bytes);
      values.resize(size);
      std::copy(stored.begin(), stored.end(), reinterpret_cast<char*>(values.data()));
      convert_in_place(values, *form, true);
    } else {
      values.resize(in_.plausible(size));
      for (T& value : values) value = in_.text<T>();
    }
    return values;
  }

  /// It may follow any array, and ends with an empty line. A component's name may be empty too.
  void skip_metadata(Size components) {
    if (!next_is("metadata")) return;
    in_.word();
    in_.rest_of_line();
    for (std::string_view line; !(line = in_.rest_of_line()).empty() && line != "\r";) {
      if (line.substr(0, 15) != "COMPONENT_NAMES") continue;
      for (Size k = in_.plausible(components); k > 0; --k) in_.rest_of_line();
    }
  }

  /// In a binary file, the two high bits of a string's length say how many bytes the length has.
  void skip_strings(Size size) {
    in_.rest_of_line();
    for (Size k = in_.plausible(size); k > 0; --k) {
      if (!in_.binary()) {
        in_.rest_of_line();
        continue;
      }
      const unsigned first = in_.number<unsigned char>();
      Size length = first & 63;
      for (const unsigned char byte : in_.bytes((8U >> (first >> 6)) - 1))
        length = length << 8 | byte;
      in_.bytes(length);
    }
  }

  void read_array(std::string_view name, const std::string& type, Size components, Size size) {
    if (type == "string" || type == "utf8_string") {
      skip_strings(components * size);
    } else if (type == "bit") {
      numbers<double>("char", in_.binary() ? (components * size + 7) / 8 : components * size);
    } else {
      std::vector<double> values = numbers<double>(type, components * size);
      if (items_ && !values.empty() && components <= limits::mesh_nodes) {
        if (size != *items_) {
          in_.fail(fmt::format("the array {} has the wrong size: {} items, and not {}.",
                               Scanner::quote(name), size, *items_));
        }
        grid_.arrays.push_back({{without_percent_codes(name), on_cells_,
                                 static_cast<int>(components), std::move(values)},
                                VtkNumber::called(type)->kind != VtkNumber::is_real});
      }
    }
    skip_metadata(components);
  }

  void read_field() {
    in_.word();
    for (Size left = count(); left > 0; --left) {
      const std::string_view name = in_.word();
      if (name == "NULL_ARRAY") continue;
      const Size components = count();
      const Size size = count();
      read_array(name, keyword(), components, size);
    }
  }

  /// Before version 5 each cell opens with its number of nodes.
  VtkCells read_cells() {
    const Size size = count();
    const Size entries = count();
    VtkCells cells;
    if (next_is("offsets")) {
      in_.word();
      cells.ends = numbers<std::int64_t>(keyword(), size);
      skip_metadata(1);
      if (size > 0 && cells.ends[0] != 0) in_.fail("the offsets do not begin with 0.");
      if (size > 0) cells.ends.erase(cells.ends.begin());
      expect("connectivity");
      cells.connectivity = numbers<std::int64_t>(keyword(), entries);
      skip_metadata(1);
    } else {
      std::vector<std::int64_t>& list = cells.connectivity = numbers<std::int64_t>("int", entries);
      size_t kept = 0;
      for (size_t at = 0; at < entries;) {
        const Size nodes = list[at++];
        if (nodes > entries - at) in_.fail("the last cell runs past the size of its list.");
        for (Size k = 0; k < nodes; ++k) list[kept++] = list[at++];
        cells.ends.push_back(static_cast<std::int64_t>(kept));
      }
      list.resize(kept);
      if (cells.ends.size() != size)
        in_.fail(fmt::format("{} cells are announced, and {} follow.", size, cells.ends.size()));
    }
    check_ends(cells, name_);
    return cells;
  }

  void read_attribute(const std::string& kind) {
    static const std::map<std::string, Size> widths = {
        {"scalars", 1},  {"vectors", 3},    {"normals", 3},      {"tensors", 9},
        {"tensors6", 6}, {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}};
    const bool is_colour = kind == "color_scalars" || kind == "lookup_table";
    if (!items_ || (widths.count(kind) == 0 && !is_colour && kind != "texture_coordinates"))
      in_.fail(fmt::format("expected a section, found {}.", Scanner::quote(kind)));
    const std::string_view name = in_.word();
    Size components = widths.count(kind) > 0 ? widths.at(kind) : count();
    if (is_colour) {
      numbers<double>("unsigned_char", components * (kind == "lookup_table" ? 4 : *items_));
      return skip_metadata(components);
    }
    const std::string type = keyword();
    if (kind == "scalars") {
      if (!next_is("lookup_table")) components = count();
      expect("lookup_table");
      in_.word();
    }
    read_array(name, type, components, *items_);
  }

  void read_section(const std::string& word) {
    constexpr std::array lists = {"vertices", "lines", "polygons", "triangle_strips"};
    const size_t list = std::find(lists.begin(), lists.end(), word) - lists.begin();
    if (word == "points") {
      const Size size = count();
      grid_.coordinates = numbers<double>(keyword(), 3 * size);
      skip_metadata(3);
    } else if (word == "cells") {
      grid_.cells = read_cells();
    } else if (word == "cell_types") {
      types_ = numbers<std::int64_t>("int", count());
    } else if (list < lists.size()) {
      VtkCells& cells = polygonal_.at(list) = read_cells();
      cells.types.assign(cells.ends.size(), vtk_polydata_types[list]);
    } else if (word == "point_data" || word == "cell_data") {
      on_cells_ = word == "cell_data";
      items_ = count();
    } else if (word == "field") {
      read_field();
    } else {
      read_attribute(word);
    }
  }

  VtkDataSet finish() && {
    if (types_.size() != grid_.cells.ends.size()) {
      in_.fail(fmt::format("there are {} cells and {} CELL_TYPES. The file may be truncated.",
                           grid_.cells.ends.size(), types_.size()));
    }
    grid_.cells.types = std::move(types_);
    for (VtkCells& cells : polygonal_) grid_.cells.append(std::move(cells));
    for (const TypedArray& array : grid_.arrays) {
      const Size size = array.on_elements ? grid_.cells.ends.size() : grid_.coordinates.size() / 3;
      if (array.values.size() == size * array.components) continue;
      in_.fail(fmt::format("the array {} has the wrong size: {} items, for {} {}.",
                           Scanner::quote(array.name), array.values.size() / array.components, size,
                           array.on_elements ? "cells" : "points"));
    }
    return std::move(grid_);
  }

  Scanner in_;
  std::string name_;
  VtkDataSet grid_;
  std::vector<std::int64_t> types_;
  std::array<VtkCells, 4> polygonal_;
  /// Of the POINT_DATA or CELL_DATA being read. Arrays before these belong to the whole.
  std::optional<Size> items_;
  bool on_cells_ = false;
};

}  // namespace

bool is_vtk_legacy(std::string_view head) {
  return lower_case(head.substr(0, 14)) == "# vtk datafile";
}

MeshFile read_vtk_legacy(const std::filesystem::path& path) {
  std::vector<VtkDataSet> pieces;
  std::string content = read_file(path, limits::mesh_file_bytes);
  Allowance allowance(content.size(), path.string());
  pieces.push_back(LegacyVtkParser(std::exchange(content, {}), path.string()).parse());
  return to_mesh_file(std::move(pieces), path.string(), allowance);
}

}  // namespace osier
