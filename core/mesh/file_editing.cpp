#include "core/mesh/file_editing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/io/elements.hpp"
#include "core/io/encoding.hpp"

namespace osier {
namespace {

void repeat_row(MeshArray& array, size_t row) {
  for (int k = 0; k < array.components; ++k)
    array.values.push_back(array.values[row * array.components + k]);
}

/// Row i has its mark at `first` + i.
template <class T>
void remove_rows(std::vector<T>& values, size_t width, const std::vector<bool>& marks,
                 size_t first) {
  size_t kept = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    if (!marks[first + i / width]) values[kept++] = values[i];
  }
  values.resize(kept);
}

/// By dimension and number.
std::set<std::pair<int, int>> groups_in_use(const MeshFile& file) {
  std::set<std::pair<int, int>> groups;
  for (const ElementBlock& block : file.blocks) {
    for (const int group : block.groups) groups.emplace(block.type->dim, group);
  }
  return groups;
}

}  // namespace

const ElementType& complete_type(Shape shape, Element element) {
  const int nodes = ReferenceCell::of(shape, element).size();
  for (int number = 1;; ++number) {
    const ElementType& type = *gmsh_element_type(number);
    if (type.shape == shape && type.nodes == nodes) return type;
  }
}

std::string group_name(const MeshFile& file, int dim, int number) {
  const auto name = file.group_names.find({dim, number});
  return name == file.group_names.end() || name->second.empty() ? std::to_string(number)
                                                                : name->second;
}

void make_groups_explicit(MeshFile& file) {
  const int dim = file.dimension();
  std::array<bool, 4> has_groups{};
  for (const auto& group : groups_in_use(file)) has_groups[group.first] = true;
  if (has_groups[dim]) return;
  for (ElementBlock& block : file.blocks) {
    if (block.type->dim < dim - 1 || has_groups[block.type->dim]) continue;
    block.groups = {block.entity};
    file.group_names.erase({block.type->dim, block.entity});
  }
}

int add_group(MeshFile& file, int dim, const std::string& name) {
  std::set<int> taken;
  for (const auto& group : groups_in_use(file)) taken.insert(group.second);
  for (const auto& entry : file.group_names) taken.insert(entry.first.second);
  const int number = unused_number(taken);
  file.group_names[{dim, number}] = name;
  return number;
}

void copy_point(MeshFile& file, int point, const Point& shift) {
  file.points.push_back(file.points[point] + shift);
  for (MeshArray& array : file.arrays) {
    if (!array.on_elements) repeat_row(array, point);
  }
}

void add_block(MeshFile& file, ElementBlock block, const Lists& models) {
  std::uint64_t last = 0;
  for (const ElementBlock& other : file.blocks) {
    for (const std::uint64_t tag : other.tags) last = std::max(last, tag);
  }
  block.tags.resize(models.size());
  std::iota(block.tags.begin(), block.tags.end(), last + 1);
  file.blocks.push_back(std::move(block));
  for (MeshArray& array : file.arrays) {
    const auto has_values = [&](size_t row) {
      return !std::isnan(array.values[row * array.components]);
    };
    for (int i = 0; i < models.size() && array.on_elements; ++i)
      repeat_row(array, *std::find_if(models[i].begin(), models[i].end() - 1, has_values));
  }
}

std::vector<std::string> remove_elements(MeshFile& file, std::vector<bool> marks) {
  std::set<std::pair<int, int>> emptied = groups_in_use(file);
  marks.resize(count_elements(file));
  size_t first = 0;
  for (ElementBlock& block : file.blocks) {
    const size_t count = block.tags.size();
    remove_rows(block.tags, 1, marks, first);
    remove_rows(block.nodes, block.type->nodes, marks, first);
    first += count;
  }
  for (MeshArray& array : file.arrays) {
    if (array.on_elements) remove_rows(array.values, array.components, marks, 0);
  }
  file.blocks.erase(std::remove_if(file.blocks.begin(), file.blocks.end(),
                                   [](const ElementBlock& block) { return block.tags.empty(); }),
                    file.blocks.end());
  for (const auto& group : groups_in_use(file)) emptied.erase(group);
  std::vector<std::string> names;
  names.reserve(emptied.size());
  for (const auto& [dim, number] : emptied)
    names.push_back((dim == file.dimension() ? "region " : "faces ") +
                    printable(group_name(file, dim, number)));
  return names;
}

}  // namespace osier
