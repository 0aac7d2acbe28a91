#include "core/mesh/skin.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>
#include <utility>

namespace osier {
namespace {

using Corners = std::array<int, 3>;

/// Among the nodes of a face, and facing as it does.
std::vector<Corners> facets_of(const ReferenceCell& face) {
  const bool has_middles = face.size() > face.vertices;
  const auto node = [&](double x, double y) { return face.node_at({{x, y, 0}}); };
  if (face.dim == 1) {
    if (!has_middles) return {{0, 1, -1}};
    return {{node(-1, 0), node(0, 0), -1}, {node(0, 0), node(1, 0), -1}};
  }
  if (face.shape == Shape::triangle) {
    if (!has_middles) return {{0, 1, 2}};
    return {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}};
  }
  std::vector<Corners> facets;
  const int step = has_middles ? 1 : 2;
  for (int x = -1; x < 1; x += step) {
    for (int y = -1; y < 1; y += step) {
      facets.push_back({node(x, y), node(x + step, y), node(x + step, y + step)});
      facets.push_back({node(x, y), node(x + step, y + step), node(x, y + step)});
    }
  }
  return facets;
}

}  // namespace

void Skin::Face::flip() {
  const std::vector<int> before = nodes;
  for (int k = 0; k < reference->size(); ++k) {
    nodes[k] = before[reference->dim == 1 ? reference->node_at(-1.0 * reference->nodes[k])
                                          : reference->mirrored_nodes[k]];
  }
}

Skin::Skin(int dimension, const std::vector<Point>& mesh_points,
           const std::vector<Face>& mesh_faces)
    : dim(dimension) {
  std::map<const ReferenceCell*, std::vector<Corners>> cuts;
  for (const Face& face : mesh_faces) {
    for (const int source : face.nodes) {
      const auto [entry, is_new] = numbers_.try_emplace(source, nodes());
      faces.items.push_back(entry->second);
      if (!is_new) continue;
      sources.push_back(source);
      points.push_back(mesh_points[source]);
    }
    faces.finish_list();
    references.push_back(face.reference);
    std::vector<Corners>& cut = cuts[face.reference];
    if (cut.empty()) cut = facets_of(*face.reference);
    for (const Corners& corners : cut) add_facet(faces.size() - 1, corners);
  }
  connect();
  normals.resize(nodes());
  for (int node = 0; node < nodes(); ++node) {
    for (const int i : facets_at[node])
      normals[node] += angle_at(facets[i], node) * normal_at(facets[i], node);
    normals[node] = unit(normals[node]);
  }
}

void Skin::add_facet(int face, std::array<int, 3> corners) {
  for (int k = 0; k < dim; ++k) corners[k] = faces[face].first[corners[k]];
  const auto edge = [&](int k) { return points[corners[k]] - points[corners[0]]; };
  const Point area = cross(edge(1), dim == 2 ? Point{{0, 0, 1}} : 0.5 * edge(2));
  facets.push_back({corners, {-1, -1, -1}, face, unit(area), norm(area)});
}

void Skin::connect() {
  Lists corners;
  for (const Facet& facet : facets)
    corners.append(Lists::Range{facet.nodes.data(), facet.nodes.data() + dim});
  facets_at = transposed(corners, corners.size(), nodes());
  for (int i = 0; i < corners.size(); ++i) {
    for (int k = 0; k < dim; ++k) facets[i].across[k] = facet_with(side(facets[i], k), i);
  }
  std::vector<int> listed_at(nodes(), -1);
  for (int node = 0; node < nodes(); ++node) {
    listed_at[node] = node;
    for (const int facet : facets_at[node]) {
      for (const int other : corners[facet]) {
        if (std::exchange(listed_at[other], node) != node) neighbours.items.push_back(other);
      }
    }
    neighbours.finish_list();
  }
}

Point Skin::normal_at(const Facet& facet, int node) const {
  const Lists::Range own = faces[facet.face];
  const Shapes& shapes =
      references[facet.face]->at_nodes[std::find(own.begin(), own.end(), node) - own.begin()];
  Matrix axes{};
  for (int k = 0; k < own.size(); ++k) axes += outer(shapes.gradient[k], points[own.first[k]]);
  const Point area = cross(axes[0], dim == 2 ? Point{{0, 0, 1}} : axes[1]);
  // A face has no normal of its own at a corner of 180 degrees.
  return dot(area, facet.normal) > 1e-3 * facet.area ? unit(area) : facet.normal;
}

int Skin::node_of(int source) const {
  const auto found = numbers_.find(source);
  return found == numbers_.end() ? -1 : found->second;
}

int Skin::facet_with(const std::array<int, 2>& ends, int other) const {
  if (ends[0] < 0 || ends[1] < 0) return -1;
  for (const int facet : facets_at[ends[0]]) {
    const auto& own = facets[facet].nodes;
    if (facet != other && std::count(own.begin(), own.end(), ends[1]) > 0) return facet;
  }
  return -1;
}

double Skin::angle_at(const Facet& facet, int node) const {
  if (dim == 2) return 1;
  const auto k = std::find(facet.nodes.begin(), facet.nodes.end(), node) - facet.nodes.begin();
  const auto edge = [&](int step) { return points[facet.nodes[(k + step) % 3]] - points[node]; };
  return std::atan2(2 * facet.area, dot(edge(1), edge(2)));
}

double Skin::bend(const Facet& facet, int k) const {
  const auto [from, to] = side(facet, k);
  const Point hinge =
      dim == 3 ? unit(points[to] - points[from]) : Point{{0, 0, k == 0 ? -1.0 : 1.0}};
  const Point& other = facets[facet.across[k]].normal;
  return std::atan2(dot(cross(facet.normal, other), hinge), dot(facet.normal, other));
}

void Skin::limit_slopes(std::vector<double>& values, const std::vector<double>& slopes) const {
  std::priority_queue<std::pair<double, int>> lowest;
  const auto lower_around = [&](int node) {
    for (const int other : neighbours[node]) {
      const double most = values[node] + slopes[other] * norm(points[other] - points[node]);
      if (most >= values[other]) continue;
      values[other] = most;
      lowest.emplace(-most, other);
    }
  };
  for (int node = 0; node < nodes(); ++node) lower_around(node);
  while (!lowest.empty()) {
    const auto [key, node] = lowest.top();
    lowest.pop();
    if (-key == values[node]) lower_around(node);
  }
}

}  // namespace osier
