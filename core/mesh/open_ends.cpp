#include "core/mesh/open_ends.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace osier {
namespace {

std::vector<std::vector<int>> rim_loops(const Skin& lining) {
  std::vector<int> next(lining.nodes(), -1);
  for (const Skin::Facet& facet : lining.facets) {
    for (int k = 0; k < 3; ++k) {
      if (facet.across[k] < 0) next[facet.nodes[k]] = lining.side(facet, k)[1];
    }
  }
  std::vector<std::vector<int>> loops;
  for (int first = 0; first < lining.nodes(); ++first) {
    if (next[first] < 0) continue;
    std::vector<int>& loop = loops.emplace_back();
    for (int node = first; next[node] >= 0; node = std::exchange(next[node], -1))
      loop.push_back(node);
  }
  return loops;
}

/// How far the rim turns toward the lining at a node.
double turn_of_rim(const Skin& lining, int node) {
  double turn = M_PI;
  for (const int facet : lining.facets_at[node])
    turn -= lining.angle_at(lining.facets[facet], node);
  return turn;
}

/// Some of the rim, with the integrals along it of the normal's turn and of 1 / radius.
struct Stretch {
  OpenEnd path;
  double turn = 0;
  double turn_of_section = 0;

  bool goes_round() const { return turn_of_section > 0 && turn > 0.45 * turn_of_section; }
};

/// From corner to corner. A ragged rim, which also turns away from the lining, is left whole.
std::vector<Stretch> stretches_of(const Skin& lining, const std::vector<double>& radii,
                                  std::vector<int> loop) {
  constexpr double corner = M_PI / 6;
  const bool is_ragged = std::count_if(loop.begin(), loop.end(), [&](int node) {
                           return turn_of_rim(lining, node) < -corner;
                         }) > 2;
  const auto is_corner = [&](int node) { return !is_ragged && turn_of_rim(lining, node) > corner; };
  std::rotate(loop.begin(), std::find_if(loop.begin(), loop.end(), is_corner), loop.end());
  std::vector<Stretch> stretches;
  for (size_t i = 0; i < loop.size(); ++i) {
    const int from = loop[i];
    const int to = loop[(i + 1) % loop.size()];
    if (i == 0 || is_corner(from)) stretches.push_back({{{from}}});
    Stretch& stretch = stretches.back();
    const Point step = lining.points[to] - lining.points[from];
    stretch.path.nodes.push_back(to);
    stretch.path.length += norm(step);
    stretch.turn += dot(lining.normals[to] - lining.normals[from], unit(step));
    stretch.turn_of_section += norm(step) / radii[from];
  }
  // A whole ring is an end however flat the section is.
  if (stretches.size() == 1 && stretches[0].turn > M_PI / 2)
    stretches[0].turn_of_section = stretches[0].turn;
  return stretches;
}

}  // namespace

std::vector<OpenEnd> open_ends(const Skin& lining, const std::vector<double>& radii) {
  std::vector<OpenEnd> ends;
  for (const std::vector<int>& loop : rim_loops(lining)) {
    std::vector<Stretch> stretches = stretches_of(lining, radii, loop);
    // Those that go round and follow each other are one end.
    std::rotate(stretches.begin(),
                std::find_if_not(stretches.begin(), stretches.end(),
                                 [](const Stretch& stretch) { return stretch.goes_round(); }),
                stretches.end());
    for (size_t i = 0; i < stretches.size(); ++i) {
      if (!stretches[i].goes_round()) continue;
      if (i == 0 || !stretches[i - 1].goes_round()) ends.emplace_back();
      const OpenEnd& path = stretches[i].path;
      ends.back().nodes.insert(ends.back().nodes.end(), path.nodes.begin(), path.nodes.end());
      ends.back().length += path.length;
    }
  }
  return ends;
}

std::vector<double> slant_of(const Skin& lining, const OpenEnd& end) {
  const auto mean_of = [&](const std::vector<Point>& values) {
    Point mean{};
    for (const int node : end.nodes)
      mean += 1 / static_cast<double>(end.nodes.size()) * values[node];
    return mean;
  };
  // Of the plane that some vectors lie in, and out of the lumen.
  const auto normal_of = [&](const std::vector<Point>& values) {
    const Point mean = mean_of(values);
    Point area{};
    for (size_t i = 1; i < end.nodes.size(); ++i)
      area += cross(values[end.nodes[i]] - mean, values[end.nodes[i - 1]] - mean);
    return unit(area);
  };
  // The normals of a cylinder or a cone go round its axis, however it is cut.
  const Point axis = normal_of(lining.normals);
  const double tilt = std::acos(std::min(dot(axis, normal_of(lining.points)), 1.0)) * 180 / M_PI;
  // A few degrees are within the error of the normals on a rim.
  const double weight = tilt > 5 && tilt < 70 ? std::min((tilt - 5) / 5, 1.0) : 0;
  const Point middle = mean_of(lining.points);
  std::vector<double> heights(end.nodes.size());
  for (size_t i = 0; i < heights.size() && weight > 0; ++i)
    heights[i] = weight * dot(axis, lining.points[end.nodes[i]] - middle);
  return heights;
}

}  // namespace osier
