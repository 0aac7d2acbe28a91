#pragma once

#include <vector>

#include "core/mesh/box_search.hpp"
#include "core/parallel/kokkos.hpp"
#include "core/parallel/sharing.hpp"

namespace osier {

/// A hierarchy of boxes that is built on the host and searched in the execution space.
class BoxTree {
 public:
  using Leaf = BoxSearch::Leaf;
  using Node = BoxSearch::Node;

  explicit BoxTree(std::vector<Leaf> leaves);

  /// Calls `visit` with the item of each leaf that meets the box, until it returns false.
  template <class Visit>
  KOKKOS_INLINE_FUNCTION void search(const Bounds& box, const Visit& visit) const {
    for (int i = 0; i < static_cast<int>(nodes_.size());) {
      const Node& node = nodes_(i);
      const bool meets = node.box.meets(box);
      if (meets && node.item >= 0 && !visit(node.item)) return;
      i = meets ? i + 1 : node.after;
    }
  }

  /// A few boxes around the leaves of each other rank's tree, with the rank as their item.
  /// Collective.
  BoxTree of_other_ranks(const Communicator& ranks) const;

 private:
  Array<Node> nodes_;
};

/// Items that lie over other ranks' boxes, and so have copies there.
struct Visits {
  /// `others` is from `of_other_ranks`. Collective.
  Visits(const Communicator& ranks, const BoxTree& others, const Array<Bounds>& items);

  /// The copies that come here are numbered after the rank's own items.
  Sharing sharing;
  int items_and_copies;
};

}  // namespace osier
