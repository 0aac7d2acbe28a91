#pragma once

#include <map>
#include <string_view>
#include <vector>

#include "core/io/mesh_file_builder.hpp"

namespace osier {

/// A mesh on its way out of a format that lists the elements first, and their groups and sides
/// later. Elements are known by their place in the order of adding.
class MeshDraft {
 public:
  explicit MeshDraft(std::string name) : file(std::move(name)) {}

  /// For all but the elements.
  MeshFileBuilder file;

  size_t size() const { return elements_.size(); }
  int dimension() const { return dimension_; }
  const ElementType& type(size_t element) const { return *elements_[element].type; }
  /// In Gmsh's order.
  const int* nodes(size_t element) const { return &nodes_[elements_[element].first_node]; }
  bool has_group(size_t element) const { return elements_[element].membership != 0; }
  bool in_same_groups(size_t a, size_t b) const {
    return elements_[a].membership == elements_[b].membership;
  }

  /// As MeshFileBuilder::add_element. Returns its place.
  size_t add(const NodeOrder& order, const std::int64_t* nodes, std::uint64_t tag);
  void remove_last();
  void put_in_group(size_t element, int group);

  /// Adds an element's side with these corners, such as "013", to a group of faces. Returns false
  /// if it is no face of a mesh of this dimension.
  bool add_side(size_t element, std::string_view corners, int group);

  MeshFile finish() &&;

 private:
  struct Item {
    const ElementType* type;
    size_t first_node;
    std::uint64_t tag;
    int membership;
  };
  /// A list of groups, as an earlier list and one more.
  struct Membership {
    int earlier;
    int group;
  };

  std::vector<Item> elements_;
  std::vector<int> nodes_;
  int dimension_ = 0;
  std::vector<Membership> memberships_{{0, 0}};
  std::map<std::pair<int, int>, int> membership_numbers_;
};

/// The word with that number, from 1, in a list such as "013 123 032 021". Empty if there is none.
std::string_view side_in(std::string_view sides, std::int64_t number);

}  // namespace osier
