#pragma once

#include <vector>

#include "core/mesh/box_search.hpp"
#include "core/mesh/skin.hpp"

namespace osier {

/// Finds where a wall runs into itself, its lining or the caps. The wall is an offset from each
/// node of the lining.
class WallCrossings {
 public:
  /// Later offsets may only be shorter. The skins must outlive it.
  WallCrossings(const Skin& lining, const Skin& caps, const std::vector<Point>& offsets);

  /// The nodes of both parts, wherever an edge of the wall over one of `nodes` passes through.
  std::vector<int> find(const std::vector<Point>& offsets, const std::vector<int>& nodes) const;

 private:
  const Skin& lining_;
  const Skin& caps_;
  /// The cells over the lining's facets, and then the caps' facets.
  BoxSearch search_;
};

}  // namespace osier
