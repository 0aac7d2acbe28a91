#include "core/mesh/lengthwise.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/mesh/open_ends.hpp"

namespace osier {
namespace {

/// Of the linear function that is one at a facet's node k.
Point hat_gradient(const Skin& skin, const Skin::Facet& facet, int k) {
  const auto [from, to] = skin.side(facet, (k + 1) % 3);
  return (0.5 / facet.area) * cross(facet.normal, skin.points[to] - skin.points[from]);
}

/// Laplace's equation on the lining. Each end has one value, and a given flux: the widest of a
/// connected part feeds the others, by their lengths. So every branch of a tree carries some, which
/// fixed values would not ensure, and the gradient is about one at the ends.
class LiningPotential {
 public:
  LiningPotential(const Skin& lining, std::vector<OpenEnd> ends)
      : unknowns_(lining.nodes(), -1), shifts_(lining.nodes()) {
    std::stable_sort(ends.begin(), ends.end(),
                     [](const OpenEnd& a, const OpenEnd& b) { return a.length > b.length; });
    number(lining, ends);
    assemble(lining);
  }

  /// By node.
  std::vector<double> solve() const {
    const std::vector<double> solution = conjugate_gradients();
    std::vector<double> values = shifts_;
    for (size_t node = 0; node < values.size(); ++node)
      values[node] += unknowns_[node] < 0 ? 0 : solution[unknowns_[node]];
    return values;
  }

 private:
  /// Outward from each widest end, which is held at zero. Gauss-Seidel does best in that order.
  void number(const Skin& lining, const std::vector<OpenEnd>& ends) {
    std::vector<const OpenEnd*> end_at(lining.nodes());
    for (const OpenEnd& end : ends) {
      for (const int node : end.nodes) end_at[node] = &end;
    }
    std::vector<bool> seen(lining.nodes());
    std::vector<int> order;
    const auto add = [&](int node, int unknown) {
      if (!seen[node]) order.push_back(node);
      seen[node] = true;
      unknowns_[node] = unknown;
    };
    size_t next = 0;
    for (const OpenEnd& source : ends) {
      if (seen[source.nodes.front()]) continue;
      for (const int node : source.nodes) add(node, -1);
      double inflow = 0;
      while (next < order.size()) {
        for (const int node : lining.neighbours[order[next++]]) {
          if (seen[node]) continue;
          const OpenEnd* const end = end_at[node];
          const size_t first = order.size();
          for (const int one : end != nullptr ? end->nodes : std::vector{node}) add(one, size());
          members_.append(Lists::Range{&order[first], order.data() + order.size()});
          fluxes_.push_back(end != nullptr ? end->length : 0);
          inflow += fluxes_.back();
          if (end != nullptr) follow_slant(lining, *end, 1);
        }
      }
      follow_slant(lining, source, -inflow / source.length);
    }
  }

  /// Otherwise the flow would turn square to a slanted cut. `outflow` is per length of the end.
  void follow_slant(const Skin& lining, const OpenEnd& end, double outflow) {
    const std::vector<double> heights = slant_of(lining, end);
    double girth = 0;
    for (size_t i = 1; i < heights.size(); ++i) {
      const Point step = lining.points[end.nodes[i]] - lining.points[end.nodes[i - 1]];
      girth += std::sqrt(std::max(dot(step, step) - std::pow(heights[i] - heights[i - 1], 2), 0.0));
    }
    for (size_t i = 0; i < heights.size(); ++i)
      shifts_[end.nodes[i]] = outflow * end.length / girth * heights[i];
  }

  /// The part below the diagonal, scaled to a diagonal of ones.
  void assemble(const Skin& lining) {
    scales_.resize(size());
    std::vector<double> sums(size());
    for (int row = 0; row < size(); ++row) {
      for (const int node : members_[row]) {
        for (const int i : lining.facets_at[node]) {
          const Skin::Facet& facet = lining.facets[i];
          const auto own = std::find(facet.nodes.begin(), facet.nodes.end(), node);
          const Point test =
              facet.area * hat_gradient(lining, facet, static_cast<int>(own - facet.nodes.begin()));
          for (int k = 0; k < 3; ++k) {
            const int column = unknowns_[facet.nodes[k]];
            const double entry = dot(test, hat_gradient(lining, facet, k));
            fluxes_[row] -= entry * shifts_[facet.nodes[k]];
            if (column < 0 || column > row) continue;
            if (column < row && sums[column] == 0) lower_.items.push_back(column);
            sums[column] += entry;
          }
        }
      }
      lower_.finish_list();
      scales_[row] = 1 / std::sqrt(std::exchange(sums[row], 0));
      for (const int column : lower_[row])
        entries_.push_back(scales_[row] * scales_[column] * std::exchange(sums[column], 0));
    }
  }

  /// x = (I + w L)^-1 x, and the same with the transpose.
  void sweep_forward(std::vector<double>& x) const {
    const double* entry = entries_.data();
    for (int row = 0; row < size(); ++row) {
      double sum = 0;
      for (const int column : lower_[row]) sum += *entry++ * x[column];
      x[row] -= relaxation * sum;
    }
  }
  void sweep_back(std::vector<double>& x) const {
    for (int row = size() - 1; row >= 0; --row) {
      const double* entry = entries_.data() + lower_.offsets[row];
      const double value = relaxation * x[row];
      for (const int column : lower_[row]) x[column] -= *entry++ * value;
    }
  }

  /// With SSOR in Eisenstat's form: on w K^-1 A K^-T for K = I + w L, as w A = K + K^T + (w - 2) I.
  std::vector<double> conjugate_gradients() const {
    const auto inner = [](const auto& a, const auto& b) {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    std::vector<double> x(size());
    std::vector<double> residual(size());
    for (int i = 0; i < size(); ++i) residual[i] = relaxation * scales_[i] * fluxes_[i];
    sweep_forward(residual);
    std::vector<double> direction = residual;
    std::vector<double> back;
    std::vector<double> image(size());
    const double first = inner(residual, residual);
    int iterations = 0;
    for (double square = first; square > 1e-16 * first;) {
      require(++iterations < 1000 + 10 * size(), "conjugate gradients converge on the lining");
      back = direction;
      sweep_back(back);
      for (int i = 0; i < size(); ++i) image[i] = direction[i] + (relaxation - 2) * back[i];
      sweep_forward(image);
      for (int i = 0; i < size(); ++i) image[i] += back[i];
      const double step = square / inner(direction, image);
      for (int i = 0; i < size(); ++i) {
        x[i] += step * scales_[i] * back[i];
        residual[i] -= step * image[i];
      }
      const double before = std::exchange(square, inner(residual, residual));
      for (int i = 0; i < size(); ++i) direction[i] = residual[i] + square / before * direction[i];
    }
    return x;
  }

  int size() const { return static_cast<int>(fluxes_.size()); }

  static constexpr double relaxation = 1.7;
  /// By node, or -1 where the potential is zero; and the reverse.
  std::vector<int> unknowns_;
  Lists members_;
  /// By node: what is added to its unknown.
  std::vector<double> shifts_;
  std::vector<double> fluxes_;
  std::vector<double> scales_;
  Lists lower_;
  std::vector<double> entries_;
};

/// For each facet, the mean speed over the flow through its contour of the potential. That goes
/// round the vessel, even from inside a sac.
std::vector<double> speeds_of_sections(const Skin& lining, const std::vector<double>& potential,
                                       const std::vector<Point>& gradients) {
  const int count = static_cast<int>(lining.facets.size());
  std::vector<double> means(count, -1);
  std::vector<int> last_seed(count, -1);
  for (int seed = 0; seed < count; ++seed) {
    if (means[seed] >= 0) continue;
    double level = 0;
    for (const int node : lining.facets[seed].nodes) level += potential[node] / 3;
    std::vector<int> crossed{seed};
    last_seed[seed] = seed;
    double flux = 0;
    double momentum = 0;
    for (size_t next = 0; next < crossed.size(); ++next) {
      const Skin::Facet& facet = lining.facets[crossed[next]];
      const double speed = norm(gradients[crossed[next]]);
      flux += std::sqrt(facet.area) * speed;
      momentum += std::sqrt(facet.area) * speed * speed;
      for (int k = 0; k < 3; ++k) {
        const auto [from, to] = lining.side(facet, k);
        const int other = facet.across[k];
        if (other < 0 || (potential[from] < level) == (potential[to] < level)) continue;
        if (std::exchange(last_seed[other], seed) != seed) crossed.push_back(other);
      }
    }
    for (const int facet : crossed) means[facet] = flux > 0 ? momentum / flux : 0;
  }
  return means;
}

}  // namespace

Lengthwise find_lengthwise(const Skin& lining, const std::vector<double>& radii) {
  // The speed over that of the section at which certainty begins, and is complete.
  constexpr double doubtful = 0.15;
  constexpr double certain = 0.5;
  constexpr double noise = 1e-3;
  const std::vector<double> potential = LiningPotential(lining, open_ends(lining, radii)).solve();
  std::vector<Point> gradients;
  gradients.reserve(lining.facets.size());
  for (const Skin::Facet& facet : lining.facets) {
    Point& gradient = gradients.emplace_back();
    for (int k = 0; k < 3; ++k)
      gradient += potential[facet.nodes[k]] * hat_gradient(lining, facet, k);
  }
  const std::vector<double> sections = speeds_of_sections(lining, potential, gradients);
  Lengthwise result;
  for (int node = 0; node < lining.nodes(); ++node) {
    Point flow{};
    double usual = 0;
    for (const int facet : lining.facets_at[node]) {
      flow += lining.facets[facet].area * gradients[facet];
      usual += lining.facets[facet].area * std::max(sections[facet], noise);
    }
    const Point& direction = result.directions.emplace_back((1 / usual) * flow);
    const double ramp = std::clamp((norm(direction) - doubtful) / (certain - doubtful), 0.0, 1.0);
    result.certainties.push_back(ramp * ramp * (3 - 2 * ramp));
  }
  return result;
}

}  // namespace osier
