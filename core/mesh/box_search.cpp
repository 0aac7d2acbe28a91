#include "core/mesh/box_search.hpp"

#include <algorithm>

namespace osier {

BoxSearch::BoxSearch(std::vector<Leaf> leaves) {
  nodes_.reserve(2 * leaves.size());
  if (!leaves.empty()) grow(leaves.data(), leaves.data() + leaves.size());
}

void BoxSearch::grow(Leaf* first, Leaf* last) {
  Bounds box;
  Bounds centres;
  for (const Leaf* leaf = first; leaf != last; ++leaf) {
    box.add(leaf->box.low);
    box.add(leaf->box.high);
    centres.add(leaf->box.centre());
  }
  const size_t own = nodes_.size();
  nodes_.push_back({box, last - first == 1 ? first->item : -1, 0});
  if (last - first > 1) {
    Leaf* const middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, [axis = centres.longest_axis()](auto& a, auto& b) {
      return a.box.centre()[axis] < b.box.centre()[axis];
    });
    grow(first, middle);
    grow(middle, last);
  }
  nodes_[own].after = static_cast<int>(nodes_.size());
}

}  // namespace osier
