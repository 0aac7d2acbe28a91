#include "core/io/formats/facet_orientation.hpp"

#include <algorithm>

namespace osier {
namespace {

struct FacetLink {
  int neighbour = -1;
  bool disagrees = false;
};

/// For each facet and vertex, the facet across the opposite ridge, where just two meet there.
std::vector<FacetLink> link_facets(const ElementBlock& block) {
  const size_t each = block.type->nodes;
  std::vector<std::pair<std::uint64_t, size_t>> ridges;
  for (size_t at = 0; at < block.nodes.size(); ++at) {
    std::uint64_t name = 0;
    for (size_t k = 0; k < each; ++k) {
      if (k != at % each) name = name << 32 | static_cast<unsigned>(block.element(at / each)[k]);
    }
    ridges.emplace_back(name, at);
  }
  std::sort(ridges.begin(), ridges.end());
  std::vector<FacetLink> links(ridges.size());
  for (size_t first = 0, end = 1; first < ridges.size(); first = end++) {
    while (end < ridges.size() && ridges[end].first == ridges[first].first) ++end;
    if (end - first != 2) continue;
    const size_t a = ridges[first].second;
    const size_t b = ridges[first + 1].second;
    // A simplex gives its k-th ridge the sense (-1)^k, and neighbours must give opposite ones.
    const bool disagree = (a % each + b % each) % 2 == 0;
    links[a] = {static_cast<int>(b / each), disagree};
    links[b] = {static_cast<int>(a / each), disagree};
  }
  return links;
}

Point facet_normal(const ElementBlock& block, size_t facet, const std::vector<Point>& points) {
  const int* const nodes = block.element(facet);
  const Point second =
      block.type->dim == 2 ? points[nodes[2]] - points[nodes[0]] : Point{{0, 0, 1}};
  return cross(points[nodes[1]] - points[nodes[0]], second);
}

}  // namespace

void orient_sorted_facets(ElementBlock& block, const std::vector<Point>& points) {
  const size_t each = block.type->nodes;
  const size_t count = block.tags.size();
  // More facets than twice the points fill a volume and form no sheet.
  if (block.type->nodes != block.type->dim + 1 || count > 2 * points.size()) return;
  for (size_t i = 0; i < count; ++i) {
    if (!std::is_sorted(block.element(i), block.element(i) + each)) return;
  }
  const std::vector<FacetLink> links = link_facets(block);
  std::vector<int> signs(count);
  std::vector<size_t> sheet;
  for (size_t seed = 0; seed < count; ++seed) {
    if (signs[seed] != 0) continue;
    signs[seed] = 1;
    sheet = {seed};
    Point normal{};
    for (size_t done = 0; done < sheet.size(); ++done) {
      const size_t facet = sheet[done];
      normal += static_cast<double>(signs[facet]) * facet_normal(block, facet, points);
      for (size_t k = 0; k < each; ++k) {
        const auto [neighbour, disagrees] = links[facet * each + k];
        if (neighbour < 0 || signs[neighbour] != 0) continue;
        signs[neighbour] = disagrees ? -signs[facet] : signs[facet];
        sheet.push_back(neighbour);
      }
    }
    const double largest = *std::max_element(normal.entries, normal.entries + 3,
                                             [](double a, double b) { return a * a < b * b; });
    for (const size_t facet : sheet) {
      if ((signs[facet] < 0) != (largest < 0))
        std::swap(block.nodes[facet * each], block.nodes[facet * each + 1]);
    }
  }
}

}  // namespace osier
