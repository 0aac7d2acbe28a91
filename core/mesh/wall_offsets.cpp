#include "core/mesh/wall_offsets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/error.hpp"
#include "core/mesh/wall_crossings.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

class OffsetFinder {
 public:
  OffsetFinder(const Skin& lining, const Skin& caps, const std::vector<double>& thicknesses,
               const std::string& origin)
      : lining_(lining), caps_(caps), thicknesses_(thicknesses), origin_(origin) {
    std::iota(all_nodes_.begin(), all_nodes_.end(), 0);
  }

  WallOffsets find() && {
    find_planes();
    for (const int node : all_nodes_) aim(node, first_direction(node));
    lean();
    thin();
    for (const int node : all_nodes_) {
      offsets_[node] = (1 / clearance) * offsets_[node];
      fractions_[node] *= std::min(1.0, longest * rise(node, directions_[node]));
    }
    return {std::move(offsets_), std::move(fractions_)};
  }

 private:
  /// The search is for a wall that is thicker by this, which leaves a gap between its parts.
  static constexpr double clearance = 1.05;
  /// The length of an offset in a crease, over the thickness.
  static constexpr double longest = 5;

  [[noreturn]] void refuse(int node, const char* cause) const {
    throw input_error(fmt::format("{}: no wall can grow at {}: {}", origin_,
                                  to_text(lining_.points[node], lining_.dim), cause));
  }

  /// A face that carries on in the lining's own direction is no cap.
  void find_planes() {
    const double alike = std::cos(M_PI / 6);
    for (const Skin::Facet& facet : lining_.facets) {
      for (int k = 0; k < lining_.dim; ++k) {
        const auto side = lining_.side(facet, k);
        const int cap = facet.across[k] < 0 ? cap_beside(lining_, caps_, side) : -1;
        if (cap < 0 || dot(caps_.facets[cap].normal, facet.normal) > alike) continue;
        const Point& normal = caps_.facets[cap].normal;
        for (const int node : side) {
          std::vector<Point>& planes = planes_[node];
          const auto same = std::find_if(planes.begin(), planes.end(), [&](const Point& plane) {
            return dot(unit(plane), normal) > alike;
          });
          same == planes.end() ? planes.push_back(normal) : * same += normal;
        }
      }
    }
  }

  Point within_planes(int node, const Point& direction) const {
    const auto found = planes_.find(node);
    if (found == planes_.end()) return direction;
    const std::vector<Point>& planes = found->second;
    if (planes.size() == 1) return direction - dot(direction, unit(planes[0])) * unit(planes[0]);
    const Point line = unit(cross(planes[0], planes[1]));
    return dot(direction, line) * line;
  }

  /// The normal at a node that a direction is least along.
  const Point& worst_normal(int node, const Point& direction) const {
    const Lists::Range around = lining_.facets_at[node];
    const int worst = *std::min_element(around.begin(), around.end(), [&](int a, int b) {
      return dot(lining_.facets[a].normal - lining_.facets[b].normal, direction) < 0;
    });
    return lining_.facets[worst].normal;
  }
  double visibility(int node, const Point& direction) const {
    return dot(worst_normal(node, direction), direction);
  }

  /// The height over the faces at a node that a step in a direction gains.
  double rise(int node, const Point& direction) const {
    double sum = 0;
    double angles = 0;
    for (const int i : lining_.facets_at[node]) {
      const Skin::Facet& facet = lining_.facets[i];
      const double angle = lining_.angle_at(facet, node);
      sum += angle * dot(lining_.normal_at(facet, node), direction);
      angles += angle;
    }
    return sum / angles;
  }

  /// The normal, unless a face can hardly see it. The best direction is then that of the shortest
  /// mean of the faces' normals, which Gilbert's iteration finds.
  Point first_direction(int node) const {
    Point mean = within_planes(node, lining_.normals[node]);
    if (visibility(node, unit(mean)) > 0.5) return unit(mean);
    for (int iteration = 0; iteration < 1000; ++iteration) {
      const Point step = within_planes(node, worst_normal(node, mean)) - mean;
      if (dot(step, mean) > -1e-12) break;
      mean += std::min(1.0, -dot(step, mean) / dot(step, step)) * step;
    }
    if (!(visibility(node, unit(mean)) > 0.01))
      refuse(node, "the surface folds back there, so that no direction leads out. Smooth it.");
    return unit(mean);
  }

  void aim(int node, const Point& direction) {
    directions_[node] = direction;
    const double stretch = 1 / std::max(rise(node, direction), 1 / longest);
    offsets_[node] = clearance * fractions_[node] * thicknesses_[node] * stretch * direction;
  }

  /// Whether the Jacobian of the cell over a face stays above a part of that at its base.
  bool stays_open(const ReferenceCell& reference, const int* nodes, double least) const {
    const auto is_open_at = [&](const Shapes& shapes) {
      Matrix base{};
      Matrix change{};
      Point offset{};
      for (int k = 0; k < reference.size(); ++k) {
        base += outer(shapes.gradient[k], lining_.points[nodes[k]]);
        change += outer(shapes.gradient[k], offsets_[nodes[k]]);
        offset += shapes.value[k] * offsets_[nodes[k]];
      }
      if (lining_.dim == 2) base[1] = {{0, 0, 1}};
      // It is a + b s + c s^2 at the height s.
      const double a = dot(cross(base[0], base[1]), offset);
      const double b = dot(cross(base[0], change[1]) + cross(change[0], base[1]), offset);
      const double c = dot(cross(change[0], change[1]), offset);
      const double s = c > 0 ? std::clamp(-b / (2 * c), 0.0, 1.0) : 1;
      return a > 0 && a + s * (b + s * c) > least * a;
    };
    return std::all_of(reference.at_nodes.begin(), reference.at_nodes.end(), is_open_at) &&
           std::all_of(reference.at_points.begin(), reference.at_points.end(), is_open_at);
  }

  /// The nodes of those faces at some nodes whose cells are pinched, as they are or straightened.
  std::vector<int> pinched_near(const std::vector<int>& nodes, double least) const {
    std::vector<bool> is_seen(lining_.faces.size());
    std::vector<int> found;
    for (const int node : nodes) {
      for (const int facet : lining_.facets_at[node]) {
        const int face = lining_.facets[facet].face;
        if (is_seen[face]) continue;
        is_seen[face] = true;
        const ReferenceCell& own = *lining_.references[face];
        const ReferenceCell& linear = ReferenceCell::of(own.shape, Element::linear);
        const Lists::Range list = lining_.faces[face];
        if (!stays_open(own, list.first, least) ||
            (&own != &linear && !stays_open(linear, list.first, least)))
          found.insert(found.end(), list.begin(), list.end());
      }
    }
    return found;
  }

  /// Each once, with the neighbours of some rings around.
  std::vector<int> widened(const std::vector<int>& nodes, int rings) const {
    std::vector<bool> is_in(lining_.nodes());
    std::vector<int> result;
    const auto add = [&](int node) {
      if (!is_in[node]) result.push_back(node);
      is_in[node] = true;
    };
    std::for_each(nodes.begin(), nodes.end(), add);
    for (size_t next = 0; rings-- > 0;) {
      for (const size_t end = result.size(); next < end; ++next) {
        for (const int other : lining_.neighbours[result[next]]) add(other);
      }
    }
    return result;
  }

  /// Smooths the offsets around pinched cells alone, so that elsewhere they stay normal.
  void lean() {
    constexpr double well_open = 0.3;
    // The sine of the least angle to a face.
    constexpr double flattest = 0.2;
    std::vector<int> moved = all_nodes_;
    for (int round = 0; round < 300 && !moved.empty(); ++round) {
      moved = widened(pinched_near(moved, well_open), 1 + round / 30);
      for (const int node : moved) {
        Point mean{};
        for (const int other : lining_.neighbours[node]) {
          const double distance = norm(lining_.points[other] - lining_.points[node]);
          mean += 1 / (distance * thicknesses_[other]) * offsets_[other];
        }
        const Point direction = unit(directions_[node] + unit(within_planes(node, mean)));
        if (visibility(node, direction) >= std::min(flattest, visibility(node, directions_[node])))
          aim(node, direction);
      }
    }
  }

  void thin() {
    constexpr double just_open = 0.1;
    constexpr double thinnest = 0.02;
    std::vector<double> slopes;
    slopes.reserve(thicknesses_.size());
    for (const double thickness : thicknesses_) slopes.push_back(0.5 / thickness);
    const WallCrossings crossings(lining_, caps_, offsets_);
    for (std::vector<int> suspects = all_nodes_;;) {
      std::vector<int> faulty = crossings.find(offsets_, suspects);
      for (const int node : pinched_near(suspects, just_open)) faulty.push_back(node);
      if (faulty.empty() && suspects.size() == all_nodes_.size()) return;
      const std::vector<double> before = fractions_;
      for (const int node : faulty) {
        fractions_[node] = 0.92 * before[node];
        if (fractions_[node] > thinnest) continue;
        refuse(node,
               "even at 2 % of its thickness it would fold, or run into another part. Smooth the "
               "surface there, or part the vessels that touch.");
      }
      lining_.limit_slopes(fractions_, slopes);
      std::vector<int> changed;
      for (const int node : all_nodes_) {
        if (fractions_[node] == before[node]) continue;
        changed.push_back(node);
        aim(node, directions_[node]);
      }
      suspects = faulty.empty() ? all_nodes_ : widened(changed, 1);
    }
  }

  const Skin& lining_;
  const Skin& caps_;
  const std::vector<double>& thicknesses_;
  const std::string& origin_;
  std::vector<int> all_nodes_ = std::vector<int>(lining_.nodes());
  /// By node on the rim: the normals, of any length, of the planes that it stays in.
  std::map<int, std::vector<Point>> planes_;
  std::vector<Point> directions_ = std::vector<Point>(lining_.nodes());
  std::vector<Point> offsets_ = std::vector<Point>(lining_.nodes());
  std::vector<double> fractions_ = std::vector<double>(lining_.nodes(), 1);
};

}  // namespace

int cap_beside(const Skin& lining, const Skin& caps, const std::array<int, 2>& side) {
  return caps.facet_with(
      {caps.node_of(lining.sources[side[0]]), caps.node_of(lining.sources[side[1]])});
}

WallOffsets find_wall_offsets(const Skin& lining, const Skin& caps,
                              const std::vector<double>& thicknesses, const std::string& origin) {
  return OffsetFinder(lining, caps, thicknesses, origin).find();
}

}  // namespace osier
