#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/io/node_order.hpp"

namespace osier {

/// Gathers what a reader finds into a MeshFile, in linear time. What is out of range is bad input.
class MeshFileBuilder {
 public:
  /// Messages call the file `name`.
  explicit MeshFileBuilder(std::string name) { file_.name = std::move(name); }

  [[noreturn]] void fail(const std::string& cause) const;

  size_t points() const { return file_.points.size(); }
  size_t elements() const { return block_of_.size(); }

  void add_point(const Point& point);
  /// With one to three coordinates each.
  void add_points(const std::vector<double>& coordinates, std::uint64_t components);

  /// `nodes` count from zero through the points added so far. Messages call the element `tag`.
  void add_element(const NodeOrder& order, const std::int64_t* nodes, std::uint64_t tag,
                   const std::vector<int>& groups = {});
  /// In the group with the marker's number, which may be zero.
  void add_element(const NodeOrder& order, const std::int64_t* nodes, std::uint64_t tag,
                   double marker);

  void name_group(int dim, int number, std::string_view name);
  /// Its values are in the order in which the points or elements are added. It may stop short.
  void add_array(MeshArray array) { file_.arrays.push_back(std::move(array)); }
  void add_notice(std::string notice) { file_.notices.push_back(std::move(notice)); }

  MeshFile finish() &&;

 private:
  int block_for(const ElementType* type, const std::vector<int>& groups);
  void put_in_block_order(MeshArray& array) const;

  MeshFile file_;
  std::map<std::pair<const ElementType*, std::vector<int>>, int> blocks_;
  /// Of each element, in the order of adding.
  std::vector<int> block_of_;
  std::vector<int> marked_{0};
};

}  // namespace osier
