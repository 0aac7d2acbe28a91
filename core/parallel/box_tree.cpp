#include "core/parallel/box_tree.hpp"

#include "core/parallel/device_lists.hpp"
#include "core/parallel/vector.hpp"

namespace osier {
namespace {

/// For each item, the items of the leaves that it meets.
Lists leaves_met(const BoxTree& tree, const Array<Bounds>& items) {
  const auto offsets = zeros<int>("osier::boxes::offsets", items.size() + 1);
  for_each(
      "osier::boxes::count", length(items), KOKKOS_LAMBDA(int i) {
        tree.search(items(i), [&](int /*leaf*/) {
          ++offsets(i);
          return true;
        });
      });
  const auto met = uninitialized<int>("osier::boxes::met", counts_to_offsets(offsets));
  for_each(
      "osier::boxes::list", length(items), KOKKOS_LAMBDA(int i) {
        int next = offsets(i);
        tree.search(items(i), [&](int leaf) {
          met(next++) = leaf;
          return true;
        });
      });
  return {to_host(offsets), to_host(met)};
}

}  // namespace

BoxTree::BoxTree(std::vector<Leaf> leaves)
    : nodes_(to_device("osier::boxes::tree", BoxSearch(std::move(leaves)).nodes())) {}

BoxTree BoxTree::of_other_ranks(const Communicator& ranks) const {
  constexpr int boxes_per_rank = 16;
  constexpr int numbers_per_box = 7;
  const std::vector<Node> nodes = to_host(nodes_);
  const int count = static_cast<int>(nodes.size());
  std::vector<double> own;
  for (int i = 0; i < count;) {
    const Node& node = nodes[i];
    if (node.item < 0 && node.after - i > count / boxes_per_rank) {
      ++i;
      continue;
    }
    for (const Point& corner : {node.box.low, node.box.high}) {
      own.insert(own.end(), corner.entries, corner.entries + 3);
    }
    own.push_back(ranks.rank());
    i = node.after;
  }
  const std::vector<double> all = ranks.gather_everywhere(own);
  std::vector<Leaf> leaves;
  for (size_t first = 0; first < all.size(); first += numbers_per_box) {
    const double* const x = &all[first];
    const int rank = static_cast<int>(x[6]);
    if (rank != ranks.rank())
      leaves.push_back({{{{x[0], x[1], x[2]}}, {{x[3], x[4], x[5]}}}, rank});
  }
  return BoxTree(std::move(leaves));
}

Visits::Visits(const Communicator& ranks, const BoxTree& others, const Array<Bounds>& items)
    : items_and_copies(length(items)) {
  if (ranks.size() == 1) return;
  sharing.originals.resize(ranks.size());
  const Lists hosts = leaves_met(others, items);
  for (int item = 0; item < hosts.size(); ++item) {
    for (const int rank : hosts[item]) {
      std::vector<int>& sent = sharing.originals[rank];
      if (sent.empty() || sent.back() != item) sent.push_back(item);
    }
  }
  std::vector<std::vector<std::int64_t>> counts;
  for (const std::vector<int>& sent : sharing.originals) {
    counts.emplace_back(sent.empty() ? 0 : 1, static_cast<std::int64_t>(sent.size()));
  }
  for (const std::vector<std::int64_t>& count : ranks.exchange(std::move(counts))) {
    std::vector<int>& copies = sharing.copies.emplace_back(count.empty() ? 0 : count.front());
    for (int& copy : copies) copy = items_and_copies++;
  }
}

}  // namespace osier
