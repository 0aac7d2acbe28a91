#include "core/io/elements.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <iterator>
#include <numeric>
#include <set>

namespace osier {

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
  const size_t width = array.components;
  std::vector<double> values(items.size() * width);
  for (size_t i = 0; i < items.size(); ++i)
    std::copy_n(&array.values[items[i] * width], width, &values[i * width]);
  array.values = std::move(values);
}

void pad_arrays(MeshFile& file) {
  const size_t elements = count_elements(file);
  for (MeshArray& array : file.arrays)
    array.values.resize((array.on_elements ? elements : file.points.size()) * array.components,
                        NAN);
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
