#include "core/io/elements.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <iterator>
#include <numeric>
#include <set>

#include "core/mesh/bounds.hpp"

namespace osier {
namespace {

/// Each point's place on the curve, through 1024 boxes along each axis.
std::vector<std::uint32_t> z_order_places(const std::vector<Point>& points) {
  constexpr int bits = 10;
  Bounds bounds;
  for (const Point& point : points) bounds.add(point);
  const double side = bounds.sides()[bounds.longest_axis()];
  std::vector<std::uint32_t> places(points.size());
  for (size_t i = 0; i < points.size() && side > 0 && side < HUGE_VAL; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      const auto box =
          static_cast<unsigned>((points[i][axis] - bounds.low[axis]) / side * ((1 << bits) - 1));
      for (int bit = 0; bit < bits; ++bit) places[i] |= (box >> bit & 1) << (3 * bit + axis);
    }
  }
  return places;
}

/// Leaves the list with these of its rows.
template <class T>
void select_rows(std::vector<T>& list, size_t width, const std::vector<size_t>& rows) {
  std::vector<T> selected(rows.size() * width);
  for (size_t i = 0; i < rows.size(); ++i)
    std::copy_n(&list[rows[i] * width], width, &selected[i * width]);
  list = std::move(selected);
}

}  // namespace

size_t count_elements(const MeshFile& file) {
  size_t count = 0;
  for (const ElementBlock& block : file.blocks) count += block.tags.size();
  return count;
}

Element element_of_order(const MeshFile& file) {
  const int dim = file.dimension();
  const auto is_curved = [&](const ElementBlock& block) {
    return block.type->dim == dim && block.type->nodes > linear_cell(block).vertices;
  };
  return std::any_of(file.blocks.begin(), file.blocks.end(), is_curved) ? Element::quadratic
                                                                        : Element::linear;
}

std::set<int> group_numbers(const MeshFile& file, int dim) {
  std::set<int> numbers;
  for (const ElementBlock& block : file.blocks) {
    if (block.type->dim == dim) numbers.insert(block.groups.begin(), block.groups.end());
  }
  return numbers;
}

int unused_number(const std::set<int>& taken) {
  const int highest = taken.empty() ? 0 : *taken.rbegin();
  int number = highest > 0 && highest < INT_MAX ? highest + 1 : 1;
  while (taken.count(number) > 0) ++number;
  return number;
}

void select_items(MeshArray& array, const std::vector<size_t>& items) {
  select_rows(array.values, array.components, items);
}

void pad_arrays(MeshFile& file) {
  const size_t elements = count_elements(file);
  for (MeshArray& array : file.arrays)
    array.values.resize((array.on_elements ? elements : file.points.size()) * array.components,
                        NAN);
}

void sort_elements(MeshFile& file) {
  const std::vector<std::uint32_t> places = z_order_places(file.points);
  std::vector<size_t> order;
  for (ElementBlock& block : file.blocks) {
    // The place, and below it the element's number.
    std::vector<size_t> rows(block.tags.size());
    for (size_t i = 0; i < rows.size(); ++i)
      rows[i] = size_t{places[block.element(i)[0]]} << 32 | i;
    std::sort(rows.begin(), rows.end());
    const size_t first = order.size();
    for (size_t& row : rows) order.push_back(first + (row &= UINT32_MAX));
    select_rows(block.tags, 1, rows);
    select_rows(block.nodes, block.type->nodes, rows);
  }
  for (MeshArray& array : file.arrays) {
    if (array.on_elements) select_items(array, order);
  }
}

Regrouping::Regrouping(MeshFile& file) : file_(file), kept_(count_elements(file)) {
  for (const ElementBlock& block : file.blocks) {
    list_of_.insert(list_of_.end(), block.tags.size(), number_of(block.groups));
    sizes_.insert(sizes_.end(), block.tags.size(), static_cast<std::uint8_t>(block.type->nodes));
  }
  std::iota(kept_.begin(), kept_.end(), 0);
}

int Regrouping::number_of(const std::vector<int>& groups) {
  const auto [found, is_new] = list_numbers_.try_emplace(groups, lists_.size());
  if (is_new) lists_.push_back(groups);
  return found->second;
}

void Regrouping::merge(int first, int copy) {
  int& kept = kept_[first];
  const auto [both, is_new] = unions_.try_emplace({list_of_[kept], list_of_[copy]});
  if (is_new) {
    std::set<int> groups;
    for (const int list : {list_of_[kept], list_of_[copy]})
      groups.insert(lists_[list].begin(), lists_[list].end());
    both->second = number_of({groups.begin(), groups.end()});
  }
  if (sizes_[copy] > sizes_[kept]) std::swap(kept, copy);
  list_of_[kept] = both->second;
  list_of_[copy] = -1;
}

void Regrouping::apply() && {
  if (unions_.empty()) return;
  std::vector<ElementBlock> blocks;
  std::vector<size_t> order;
  size_t first = 0;
  for (ElementBlock& block : file_.blocks) {
    std::map<int, std::vector<size_t>> members;
    for (size_t i = 0; i < block.tags.size(); ++i) {
      if (list_of_[first + i] >= 0) members[list_of_[first + i]].push_back(i);
    }
    for (const auto& [list, places] : members) {
      ElementBlock& share = blocks.emplace_back(
          ElementBlock{block.type, lists_[list], {}, {}, block.entity, block.reversed_in});
      for (const size_t i : places) {
        share.tags.push_back(block.tags[i]);
        std::copy_n(block.element(i), block.type->nodes, std::back_inserter(share.nodes));
        order.push_back(first + i);
      }
    }
    first += block.tags.size();
    block = {};
  }
  file_.blocks = std::move(blocks);
  for (MeshArray& array : file_.arrays) {
    if (array.on_elements) select_items(array, order);
  }
}

}  // namespace osier
