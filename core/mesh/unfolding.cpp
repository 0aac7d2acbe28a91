#include "core/mesh/unfolding.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/mesh/cell_map.hpp"
#include "core/mesh/validity.hpp"

namespace osier {
namespace {

constexpr double flat = 1e-6;

/// A node that takes the mean shift of those next to it. The near ones count most, so that a stack
/// of thin cells moves as a whole.
struct Follower {
  struct Link {
    int node;
    int cell;
    double weight;
  };

  std::vector<Link> links;
  /// Projects onto the directions in which it may move.
  Matrix freedom = plus_identity(Matrix{}, 1.0);

  void keep_in(const Mesh& mesh, int cell, int face) {
    const Point normal = face_normal(mesh, cell, face);
    const Point& centre = mesh.points[mesh.face_name(cell, face)];
    for (int k = 0; k < nodes_per_face(mesh.dim); ++k) {
      const Point offset = mesh.points[mesh.nodes_of(cell)[face_node(mesh.dim, face, k)]] - centre;
      if (std::abs(dot(offset, normal)) > flat * norm(offset)) freedom = {};
    }
    const Point lost = freedom * normal;
    if (norm(lost) < flat) return;
    for (int axis = 0; axis < 3; ++axis) freedom[axis] += -unit(lost)[axis] * unit(lost);
  }
};

Follower make_follower(const Mesh& mesh, const std::vector<Point>& before, int node,
                       Lists::Range cells, const std::function<bool(int, int)>& is_border) {
  Follower follower;
  for (const int cell : cells) {
    const int* const nodes = mesh.nodes_of(cell);
    const auto k =
        static_cast<int>(std::find(nodes, nodes + nodes_per_cell(mesh.dim), node) - nodes);
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      if (digit(k, face / 2) != 2 * (face % 2)) {
        const int next = nodes[k + (2 * (face % 2) - 1) * power(3, face / 2)];
        follower.links.push_back({next, cell, std::pow(norm(before[next] - before[node]), -2)});
      } else if (is_border(cell, face)) {
        follower.keep_in(mesh, cell, face);
      }
    }
  }
  return follower;
}

void relax(Mesh& mesh, const std::vector<Point>& before, const std::map<int, Follower>& followers,
           const std::vector<double>& stiffness) {
  for (const auto& [node, follower] : followers) {
    Point sum{};
    double weights = 0;
    for (const auto& [next, cell, weight] : follower.links) {
      sum += stiffness[cell] * weight * (mesh.points[next] - before[next]);
      weights += stiffness[cell] * weight;
    }
    Point& position = mesh.points[node];
    position += follower.freedom * (before[node] + (1 / weights) * sum - position);
  }
}

}  // namespace

std::optional<int> unfold(Mesh& mesh, const std::vector<Point>& before,
                          const std::function<bool(int)>& is_pinned,
                          const std::function<bool(int, int)>& is_border) {
  constexpr int most_rounds = 40;
  constexpr int sweeps_in_round = 20;
  std::vector<int> folded;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (!is_usable(mesh, cell)) folded.push_back(cell);
  }
  const Lists cells_at = cells_at_nodes(mesh);
  std::set<int> touched(folded.begin(), folded.end());
  std::map<int, Follower> followers;
  std::vector<double> stiffness(mesh.cells(), 1);
  for (int round = 0; round < most_rounds && !folded.empty(); ++round) {
    for (const int cell : std::vector(touched.begin(), touched.end())) {
      for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
        const int node = mesh.nodes_of(cell)[k];
        if (is_pinned(node) || followers.count(node) > 0) continue;
        followers[node] = make_follower(mesh, before, node, cells_at[node], is_border);
        touched.insert(cells_at[node].begin(), cells_at[node].end());
      }
    }
    for (const int cell : folded) stiffness[cell] *= 1.5;
    for (int sweep = 0; sweep < sweeps_in_round; ++sweep) relax(mesh, before, followers, stiffness);
    folded.clear();
    std::copy_if(touched.begin(), touched.end(), std::back_inserter(folded),
                 [&](int cell) { return !is_usable(mesh, cell); });
  }
  return folded.empty() ? std::nullopt : std::optional(folded.front());
}

}  // namespace osier
