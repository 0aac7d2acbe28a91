#include "core/io/mesh_file_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "core/error.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace osier {

void MeshFileBuilder::fail(const std::string& cause) const {
  throw input_error(fmt::format("{}: {}", file_.name, cause));
}

void MeshFileBuilder::add_point(const Point& point) {
  for (const double coordinate : point.entries) {
    if (!std::isfinite(coordinate))
      fail(fmt::format("point {}, counted from 0, is not finite.", points()));
  }
  if (points() == limits::mesh_nodes)
    fail(fmt::format("the mesh exceeds the limit of {} nodes.", with_commas(limits::mesh_nodes)));
  file_.points.push_back(point);
}

void MeshFileBuilder::add_points(const std::vector<double>& coordinates, std::uint64_t components) {
  if (components < 1 || components > 3 || coordinates.size() % components != 0) {
    fail(fmt::format("{} numbers are not points with {} coordinates, of which three are the most.",
                     coordinates.size(), components));
  }
  if (points() == 0) file_.points.reserve(coordinates.size() / components);
  for (size_t i = 0; i < coordinates.size(); i += components) {
    Point point{};
    std::copy_n(&coordinates[i], components, point.entries);
    add_point(point);
  }
}

int MeshFileBuilder::block_for(const ElementType* type, const std::vector<int>& groups) {
  if (!block_of_.empty()) {
    const ElementBlock& last = file_.blocks[block_of_.back()];
    if (last.type == type && last.groups == groups) return block_of_.back();
  }
  if (groups.size() > limits::groups_of_element)
    fail(fmt::format("an element is in more than {} groups.", limits::groups_of_element));
  const auto [found, is_new] = blocks_.try_emplace({type, groups}, file_.blocks.size());
  if (is_new) file_.blocks.push_back({type, groups, {}, {}});
  return found->second;
}

void MeshFileBuilder::add_element(const NodeOrder& order, const std::int64_t* nodes,
                                  std::uint64_t tag, const std::vector<int>& groups) {
  ElementBlock& block = file_.blocks[block_of_.emplace_back(block_for(order.type, groups))];
  block.tags.push_back(tag);
  for (const int place : order.places) {
    if (static_cast<std::uint64_t>(nodes[place]) >= points()) {
      fail(fmt::format("element {} uses the index {}, which is out of range: there are {} points.",
                       tag, nodes[place], points()));
    }
    block.nodes.push_back(static_cast<int>(nodes[place]));
  }
}

void MeshFileBuilder::add_element(const NodeOrder& order, const std::int64_t* nodes,
                                  std::uint64_t tag, double marker) {
  if (marker != std::floor(marker) || std::abs(marker) > INT_MAX)
    fail(fmt::format("element {} has the marker {}, not a whole number of 32 bits.", tag, marker));
  marked_[0] = static_cast<int>(marker);
  add_element(order, nodes, tag, marked_);
}

void MeshFileBuilder::name_group(int dim, int number, std::string_view name) {
  file_.group_names[{dim, number}] = unpadded(name);
}

void MeshFileBuilder::put_in_block_order(MeshArray& array) const {
  std::vector<size_t> next{0};
  for (const ElementBlock& block : file_.blocks) next.push_back(next.back() + block.tags.size());
  const size_t width = array.components;
  std::vector<double> sorted(array.values.size());
  for (size_t i = 0; i < elements(); ++i)
    std::copy_n(&array.values[i * width], width, &sorted[next[block_of_[i]]++ * width]);
  array.values = std::move(sorted);
}

MeshFile MeshFileBuilder::finish() && {
  for (MeshArray& array : file_.arrays) {
    const size_t items = array.on_elements ? elements() : points();
    if (array.components < 1 || array.values.size() > items * array.components) {
      fail(fmt::format("the array {} has {} values, for {} {} with {} each.",
                       Scanner::quote(array.name), array.values.size(), items,
                       array.on_elements ? "elements" : "points", array.components));
    }
    array.values.resize(items * array.components, NAN);
    if (array.on_elements && file_.blocks.size() > 1) put_in_block_order(array);
  }
  return std::move(file_);
}

}  // namespace osier
