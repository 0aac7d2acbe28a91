#include "core/mesh/local_radius.hpp"

#include <algorithm>
#include <cmath>

#include "core/mesh/box_search.hpp"

namespace osier {
namespace {

class InscribedBalls {
 public:
  explicit InscribedBalls(const Skin& lining) : lining_(lining) {
    std::vector<BoxSearch::Leaf> leaves;
    leaves.reserve(lining.nodes());
    for (int node = 0; node < lining.nodes(); ++node)
      leaves.push_back({{lining.points[node], lining.points[node]}, node});
    search_ = BoxSearch(std::move(leaves));
  }

  /// `centre` and `radius` may change on the way, to a ball inside the last.
  template <class Visit>
  void for_each_within(const Point& centre, const double& radius, const Visit& visit) const {
    const auto meets = [&](const Bounds& box) {
      Point gap{};
      for (int k = 0; k < 3; ++k)
        gap[k] = std::clamp(centre[k], box.low[k], box.high[k]) - centre[k];
      return dot(gap, gap) < radius * radius;
    };
    search_.search(meets, visit);
  }

  /// The nodes that are close to a ball, and face away from it.
  template <class Visit>
  void for_each_near(const Point& centre, double radius, const Visit& visit) const {
    for_each_within(centre, 1.25 * radius, [&](int node) {
      if (dot(lining_.points[node] - centre, lining_.normals[node]) > 0) visit(node);
    });
  }

  /// Infinite if nothing confines it. Only nodes whose normals differ by an angle do, since the
  /// roughness of the nearer ones would.
  double radius_at(int node, double least_angle) const {
    const Point& normal = lining_.normals[node];
    const double most_alike = std::cos(least_angle);
    const double largest = 1e3 * norm(search_.nodes().front().box.sides());
    const Point& touch = lining_.points[node];
    const Point& beside = lining_.points[*lining_.neighbours[node].begin()];
    for (double start = norm(beside - touch); start < largest;) {
      start *= 2;
      double radius = start;
      Point centre = touch - radius * normal;
      for_each_within(centre, radius, [&](int other) {
        const Point chord = touch - lining_.points[other];
        if (dot(normal, lining_.normals[other]) > most_alike || !(dot(chord, normal) > 0)) return;
        radius = std::min(radius, dot(chord, chord) / (2 * dot(chord, normal)));
        centre = touch - radius * normal;
      });
      if (radius < start) return fitted(centre, radius);
    }
    return HUGE_VAL;
  }

 private:
  /// The largest ball is held by the worst node and leans on one normal. This is r of the least
  /// squares of x = centre + r n over the nodes near it, which is exact on any part of a cylinder.
  double fitted(const Point& centre, double radius) const {
    Point arms{};
    Point normals{};
    double products = 0;
    double count = 0;
    for_each_near(centre, radius, [&](int node) {
      const Point arm = lining_.points[node] - centre;
      const Point& normal = lining_.normals[node];
      if (dot(arm, normal) < 0.5 * radius) return;
      arms += arm;
      normals += normal;
      products += dot(arm, normal);
      ++count;
    });
    const double spread = count - dot(normals, normals) / count;
    if (!(spread > 1e-6 * count)) return radius;
    return std::clamp((products - dot(arms, normals) / count) / spread, 0.8 * radius, 1.5 * radius);
  }

  const Skin& lining_;
  BoxSearch search_;
};

/// Whether some of its normals differ by an angle.
bool turns_by(const Skin& lining, double angle) {
  const auto furthest_from = [&](const Point& normal) {
    return *std::min_element(
        lining.normals.begin(), lining.normals.end(),
        [&](const Point& a, const Point& b) { return dot(a, normal) < dot(b, normal); });
  };
  const Point one = furthest_from(lining.normals.front());
  return dot(one, furthest_from(one)) < std::cos(angle);
}

}  // namespace

std::vector<double> local_radii(const Skin& lining, bool is_axisymmetric) {
  constexpr double degree = M_PI / 180;
  // Of the radius: how far one ball's value is spread, and how fast the result may change.
  constexpr double blur = 0.5;
  constexpr double steepest = 0.5;
  std::vector<double> radii(lining.nodes(), HUGE_VAL);
  const bool is_flat = !turns_by(lining, degree);
  // A narrow sector of a tube has no normals that differ much.
  const double least_angle = (turns_by(lining, 85 * degree) ? 40 : 1) * degree;
  const InscribedBalls balls(lining);
  std::vector<double> sums(lining.nodes());
  std::vector<double> weights(lining.nodes());
  // A bump or a ridge holds only a small ball, and takes after the larger ones that come near it.
  std::vector<double> floors(lining.nodes());
  for (int node = 0; node < lining.nodes(); ++node) {
    const Point& point = lining.points[node];
    const Point& normal = lining.normals[node];
    if (is_axisymmetric && normal[1] > 1e-6 && point[1] > 0) radii[node] = point[1] / normal[1];
    if (is_flat || weights[node] > 0.5) continue;
    const double radius = balls.radius_at(node, is_axisymmetric ? 120 * degree : least_angle);
    if (std::isinf(radius)) continue;
    balls.for_each_near(point - radius * normal, radius,
                        [&](int other) { floors[other] = std::max(floors[other], 0.8 * radius); });
    balls.for_each_within(point, blur * radius, [&](int other) {
      if (dot(normal, lining.normals[other]) < 0.5) return;
      const double weight = std::pow(1 - norm(lining.points[other] - point) / (blur * radius), 2);
      sums[other] += weight * radius;
      weights[other] += weight;
    });
  }
  for (int node = 0; node < lining.nodes(); ++node) {
    if (weights[node] == 0) continue;
    radii[node] = std::min(radii[node], std::max(sums[node] / weights[node], floors[node]));
  }
  lining.limit_slopes(radii, std::vector(lining.nodes(), steepest));
  return radii;
}

}  // namespace osier
