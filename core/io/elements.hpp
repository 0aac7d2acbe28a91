#pragma once

#include <map>
#include <set>
#include <vector>

#include "core/io/mesh_file.hpp"
#include "core/mesh/reference_cell.hpp"

// Work on the elements of a MeshFile, which are numbered through all its blocks.

namespace osier {

size_t count_elements(const MeshFile& file);

/// Calls `visit(block, nodes, number)`.
template <class Visit>
void for_each_element(const MeshFile& file, const Visit& visit) {
  size_t number = 0;
  for (const ElementBlock& block : file.blocks) {
    for (size_t i = 0; i < block.tags.size(); ++i) visit(block, block.element(i), number++);
  }
}

inline const ReferenceCell& linear_cell(const ElementBlock& block) {
  return ReferenceCell::of(block.type->shape, Element::linear);
}

/// `quadratic` if any cell has more nodes than vertices, and else `linear`.
Element element_of_order(const MeshFile& file);

std::set<int> group_numbers(const MeshFile& file, int dim);
/// The next above those taken, and at least 1.
int unused_number(const std::set<int>& taken);

/// Leaves the array with the values of these points or elements, in this order.
void select_items(MeshArray& array, const std::vector<size_t>& items);

/// Gives each of a file's arrays its full size, with NaN for the points and elements added since.
void pad_arrays(MeshFile& file);

/// Sorts each block along a Z-order curve. Meshers list cells almost at random, and building a
/// large mesh in that order would miss the cache at every step.
void sort_elements(MeshFile& file);

/// Makes one element of several, in the groups of all.
class Regrouping {
 public:
  explicit Regrouping(MeshFile& file);

  /// `first` stands for the same element in each call. The one with more nodes is kept.
  void merge(int first, int copy);
  void apply() &&;

 private:
  int number_of(const std::vector<int>& groups);

  MeshFile& file_;
  /// The lists of groups that occur.
  std::vector<std::vector<int>> lists_;
  std::map<std::vector<int>, int> list_numbers_;
  std::map<std::pair<int, int>, int> unions_;
  /// By element: its list, or -1 if it is dropped; its number of nodes; the copy of it that is
  /// kept.
  std::vector<int> list_of_;
  std::vector<std::uint8_t> sizes_;
  std::vector<int> kept_;
};

}  // namespace osier
