#include "core/mesh/wall_crossings.hpp"

#include <algorithm>
#include <cmath>

namespace osier {
namespace {

/// Whether a segment passes through a facet whose corners `place` gives, other than at its start.
template <class Place>
bool pierces(const Point& start, const Point& end, const Skin::Facet& facet, int dim,
             const Place& place) {
  // A segment of the plane stands for an upright triangle.
  const Point along = place(facet.nodes[1]) - place(facet.nodes[0]);
  const Point lift{{0, 0, dim == 2 ? facet.area : 0}};
  const Point corner = place(facet.nodes[0]) - lift;
  const Point one = along + lift;
  const Point other = dim == 2 ? 2.0 * lift : place(facet.nodes[2]) - corner;
  const Point path = end - start;
  const Point normal = cross(one, other);
  const double volume = dot(path, normal);
  if (volume * volume < 1e-12 * dot(path, path) * dot(normal, normal)) return false;
  const Point arm = corner - start;
  const double part = dot(arm, normal) / volume;
  if (!(part > 1e-6 && part <= 1)) return false;
  const Point turn = cross(arm, path);
  const double u = dot(turn, other) / volume;
  const double v = -dot(turn, one) / volume;
  return std::min({u, v, 1 - u - v}) > -1e-6;
}

}  // namespace

WallCrossings::WallCrossings(const Skin& lining, const Skin& caps,
                             const std::vector<Point>& offsets)
    : lining_(lining), caps_(caps) {
  std::vector<BoxSearch::Leaf> leaves;
  for (const Skin* skin : {&lining, &caps}) {
    for (const Skin::Facet& facet : skin->facets) {
      Bounds box;
      for (int k = 0; k < skin->dim; ++k) {
        const Point& point = skin->points[facet.nodes[k]];
        box.add(point);
        if (skin == &lining) box.add(point + offsets[facet.nodes[k]]);
      }
      leaves.push_back({box, static_cast<int>(leaves.size())});
    }
  }
  search_ = BoxSearch(std::move(leaves));
}

std::vector<int> WallCrossings::find(const std::vector<Point>& offsets,
                                     const std::vector<int>& nodes) const {
  const int dim = lining_.dim;
  const auto base = [&](int node) { return lining_.points[node]; };
  const auto top = [&](int node) { return lining_.points[node] + offsets[node]; };
  std::vector<int> found;
  for (const int node : nodes) {
    Bounds star;
    star.add(base(node));
    star.add(top(node));
    for (const int other : lining_.neighbours[node]) star.add(top(other));
    const auto visit = [&](int item) {
      const int in_caps = item - static_cast<int>(lining_.facets.size());
      const Skin::Facet& facet = in_caps < 0 ? lining_.facets[item] : caps_.facets[in_caps];
      // The edge to another node's top, or else the node's own column.
      const auto test = [&](int other) {
        const Point start = other == node ? base(node) : top(other);
        const auto hits = [&](const auto& place) {
          return pierces(start, top(node), facet, dim, place);
        };
        const auto is_own = [&](int corner) { return corner == node || corner == other; };
        if (in_caps >= 0) {
          // The wall's end lies in the plane of a cap, beside it.
          if (!hits([&](int corner) { return caps_.points[corner]; })) return;
        } else {
          if (std::any_of(facet.nodes.begin(), facet.nodes.end(), is_own)) return;
          const bool hits_top = hits(top);
          if (!hits_top && !hits(base)) return;
          if (hits_top) found.insert(found.end(), facet.nodes.begin(), facet.nodes.begin() + dim);
        }
        found.insert(found.end(), {node, other});
      };
      test(node);
      for (const int other : lining_.neighbours[node]) {
        if (other < node) test(other);
      }
    };
    search_.search([&](const Bounds& box) { return box.meets(star); }, visit);
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace osier
