#include "core/io/gmsh_data.hpp"

#include <cmath>
#include <unordered_map>

#include "core/io/elements.hpp"

namespace osier {
namespace {

struct DataHeader {
  std::string name;
  int components;
  size_t rows;
};

DataHeader read_data_header(Scanner& in) {
  DataHeader header{};
  const size_t texts = in.plausible(in.text<size_t>());
  in.rest_of_line();
  for (size_t k = 0; k < texts; ++k) {
    const std::string_view line = in.rest_of_line();
    const size_t open = line.find('"');
    if (k == 0) header.name = unpadded(line.substr(open + 1, line.rfind('"') - open - 1));
  }
  for (size_t reals = in.plausible(in.text<size_t>()); reals > 0; --reals) in.word();
  const size_t wholes = in.plausible(in.text<size_t>());
  if (wholes < 3) in.fail("expected a time step, and the numbers of components and of values.");
  in.word();
  header.components = in.text<int>();
  if (header.components < 1) in.fail("an array needs at least one component.");
  header.rows = in.plausible(in.text<size_t>());
  for (size_t k = 3; k < wholes; ++k) in.word();
  in.rest_of_line();
  return header;
}

std::unordered_map<std::uint64_t, int> elements_by_tag(const MeshFile& file) {
  std::unordered_map<std::uint64_t, int> elements;
  int next = 0;
  for (const ElementBlock& block : file.blocks) {
    for (const std::uint64_t tag : block.tags) elements.emplace(tag, next++);
  }
  return elements;
}

std::vector<MeshArray> read_data_sections(std::vector<GmshData>& sections,
                                          const std::function<int(std::uint64_t)>& point_of,
                                          size_t most_values, const MeshFile& file) {
  std::unordered_map<std::uint64_t, int> by_tag;
  const auto element_of = [&](std::uint64_t tag) {
    if (by_tag.empty()) by_tag = elements_by_tag(file);
    const auto found = by_tag.find(tag);
    return found == by_tag.end() ? -1 : found->second;
  };
  std::map<std::pair<std::string, bool>, MeshArray> arrays;
  for (auto& [in, on_elements] : sections) {
    const DataHeader header = read_data_header(in);
    const size_t width = header.components;
    MeshArray& array = arrays[{header.name, on_elements}];
    if (array.values.empty()) {
      const size_t size = width * (on_elements ? count_elements(file) : file.points.size());
      if (size > most_values) in.fail("the arrays are far larger than the file.");
      most_values -= size;
      array = {header.name, on_elements, header.components, std::vector<double>(size, NAN)};
    }
    if (array.components != header.components)
      in.fail(fmt::format("{} changes its number of components.", Scanner::quote(header.name)));
    for (size_t i = 0; i < header.rows; ++i) {
      // Even version 4 gives these tags four bytes.
      const std::uint64_t tag = in.binary() ? in.number<std::uint32_t>() : in.text<std::uint64_t>();
      const int row = on_elements ? element_of(tag) : point_of(tag);
      for (size_t k = 0; k < width; ++k) {
        const auto value = in.number<double>();
        if (row >= 0) array.values[row * width + k] = value;
      }
    }
    in.expect(on_elements ? "$EndElementData" : "$EndNodeData");
  }
  std::vector<MeshArray> list;
  list.reserve(arrays.size());
  for (auto& entry : arrays) list.push_back(std::move(entry.second));
  return list;
}

}  // namespace

void read_gmsh_data(std::vector<GmshData> sections,
                    const std::function<int(std::uint64_t)>& point_of, size_t most_values,
                    MeshFile& file) {
  try {
    file.arrays = read_data_sections(sections, point_of, most_values, file);
  } catch (const Error& error) {
    file.notices.push_back(fmt::format("the mesh's arrays are not read: {}", error.what()));
  }
}

}  // namespace osier
