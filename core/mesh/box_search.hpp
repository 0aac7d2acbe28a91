#pragma once

#include <vector>

#include "core/mesh/bounds.hpp"

namespace osier {

/// A hierarchy of boxes on the host. Threads may search it at the same time.
class BoxSearch {
 public:
  struct Leaf {
    Bounds box;
    int item;
  };

  /// In depth-first order, so that a search needs no stack.
  struct Node {
    Bounds box;
    /// -1 unless it is a leaf.
    int item;
    /// The first node that is not below this one.
    int after;
  };

  explicit BoxSearch(std::vector<Leaf> leaves = {});

  /// Calls `visit` with the item of each leaf whose box passes a test. So must any box around it.
  template <class Test, class Visit>
  void search(const Test& passes, const Visit& visit) const {
    for (size_t i = 0; i < nodes_.size();) {
      const Node& node = nodes_[i];
      const bool is_met = passes(node.box);
      if (is_met && node.item >= 0) visit(node.item);
      i = is_met ? i + 1 : node.after;
    }
  }

  const std::vector<Node>& nodes() const { return nodes_; }

 private:
  void grow(Leaf* first, Leaf* last);

  std::vector<Node> nodes_;
};

}  // namespace osier
