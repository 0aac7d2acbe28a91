#include "core/io/formats/mesh_draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

namespace osier {

size_t MeshDraft::add(const NodeOrder& order, const std::int64_t* nodes, std::uint64_t tag) {
  elements_.push_back({order.type, nodes_.size(), tag, 0});
  for (const int place : order.places) {
    if (static_cast<std::uint64_t>(nodes[place]) >= file.points()) {
      file.fail(
          fmt::format("element {} uses point {}, counted from 0, which is out of range: there "
                      "are {} points.",
                      tag, nodes[place], file.points()));
    }
    nodes_.push_back(static_cast<int>(nodes[place]));
  }
  dimension_ = std::max(dimension_, order.type->dim);
  return size() - 1;
}

void MeshDraft::remove_last() {
  nodes_.resize(elements_.back().first_node);
  elements_.pop_back();
}

void MeshDraft::put_in_group(size_t element, int group) {
  int& membership = elements_[element].membership;
  if (membership != 0 && memberships_[membership].group == group) return;
  const auto [found, is_new] =
      membership_numbers_.try_emplace({membership, group}, memberships_.size());
  if (is_new) memberships_.push_back({membership, group});
  membership = found->second;
}

bool MeshDraft::add_side(size_t element, std::string_view corners, int group) {
  // Gmsh's line, triangle and quadrilateral.
  static const NodeOrder orders[] = {NodeOrder(*gmsh_element_type(1)),
                                     NodeOrder(*gmsh_element_type(2)),
                                     NodeOrder(*gmsh_element_type(3))};
  const NodeOrder& order = orders[corners.size() - 2];
  if (order.type->dim != dimension_ - 1) return false;
  std::array<std::int64_t, 4> vertices{};
  for (size_t k = 0; k < corners.size(); ++k) vertices[k] = nodes(element)[corners[k] - '0'];
  put_in_group(add(order, vertices.data(), elements_[element].tag), group);
  return true;
}

MeshFile MeshDraft::finish() && {
  std::optional<NodeOrder> order;
  std::vector<int> groups;
  std::vector<std::int64_t> own;
  for (size_t i = 0; i < size(); ++i) {
    const Item& element = elements_[i];
    if (!order || order->type != element.type) order.emplace(*element.type);
    groups.clear();
    for (int k = element.membership; k != 0; k = memberships_[k].earlier)
      groups.push_back(memberships_[k].group);
    std::reverse(groups.begin(), groups.end());
    own.assign(nodes(i), nodes(i) + element.type->nodes);
    file.add_element(*order, own.data(), element.tag, groups);
  }
  return std::move(file).finish();
}

std::string_view side_in(std::string_view sides, std::int64_t number) {
  for (; number > 1 && !sides.empty(); --number)
    sides.remove_prefix(std::min(sides.find(' '), sides.size() - 1) + 1);
  return number == 1 ? sides.substr(0, sides.find(' ')) : std::string_view();
}

}  // namespace osier
