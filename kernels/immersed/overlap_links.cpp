#include "kernels/immersed/overlap_links.hpp"

#include "kernels/immersed/lagrange_cell.hpp"

namespace osier {
namespace {

using Position = Coordinates<2>;
using Quadrilateral = LagrangeField<2, 1>;

OSIER_INLINE double twice_area(const Position& a, const Position& b, const Position& c) {
  return determinant(Tensor<double, 2>{{b - a, c - a}});
}

/// Anticlockwise.
struct Polygon {
  /// A cut adds at most one corner to a convex polygon, and two to a dented quadrilateral.
  static constexpr int most_corners = 12;

  Position corners[most_corners];
  int count;

  /// Keeps what lies to the left of the line from a to b.
  OSIER_INLINE void cut(const Position& a, const Position& b) {
    double heights[most_corners];
    bool is_cut = false;
    for (int i = 0; i < count; ++i) {
      heights[i] = twice_area(a, b, corners[i]);
      is_cut = is_cut || heights[i] < 0;
    }
    if (!is_cut) return;
    const Polygon old = *this;
    count = 0;
    for (int i = old.count - 1, j = 0; j < old.count && count + 2 <= most_corners; i = j++) {
      if (heights[i] * heights[j] < 0) {
        const double share = heights[i] / (heights[i] - heights[j]);
        corners[count++] = old.corners[i] + share * (old.corners[j] - old.corners[i]);
      }
      if (heights[j] >= 0) corners[count++] = old.corners[j];
    }
  }

  /// Calls `visit` with points and their areas. The rule is of degree three, with positive weights.
  template <class Visit>
  OSIER_INLINE void integrate(const Visit& visit) const {
    // Gauss-Jacobi from the far side toward the first corner, and Gauss across.
    constexpr double root_of_six = 2.449489742783178;
    for (int i = 1; i + 1 < count; ++i) {
      const double area = twice_area(corners[0], corners[i], corners[i + 1]) / 2;
      for (int q = 0; q < 4; ++q) {
        const double sign = q < 2 ? 1 : -1;
        const double across = 0.5 + 0.5 * two_point_gauss<1>(q)[0];
        const Position on_side = corners[i] + across * (corners[i + 1] - corners[i]);
        visit(on_side + (4 - sign * root_of_six) / 10 * (corners[0] - on_side),
              area * (9 + sign * root_of_six) / 36);
      }
    }
  }
};

OSIER_INLINE Quadrilateral quadrilateral_at(const Vector& corners, int item) {
  Quadrilateral result;
  for (int k = 0; k < 4; ++k) result.values[k] = load_at<2>(corners, 4 * item + k);
  return result;
}

/// Calls `visit` with each fixed cell that overlaps a quadrilateral, and with what they share.
template <class Visit>
OSIER_INLINE void for_pieces(const FixedCells& fixed, const Quadrilateral& quadrilateral,
                             const Visit& visit) {
  const auto& x = quadrilateral.values;
  fixed.tree.search(box_around(x), [&](int cell) {
    Polygon piece{{x[0], x[1], x[3], x[2]}, 4};
    for (int face = 0; face < 4 && piece.count > 2; ++face) {
      const auto end = [&](int k) {
        return load_at<2>(fixed.coordinates, fixed.nodes(9 * cell + face_node(2, face, k)));
      };
      piece.cut(end(0), end(2));
    }
    if (piece.count > 2) visit(cell, piece);
    return true;
  });
}

}  // namespace

Links link_overlaps(const FixedCells& fixed, const Vector& corners,
                    const Vector& undeformed_corners, const Vector& masses) {
  const int count = length(corners) / quadrilateral_size;
  const auto offsets = zeros<int>("osier::links::offsets", count + 1);
  for_each(
      "osier::links::count_pieces", count, KOKKOS_LAMBDA(int item) {
        for_pieces(fixed, quadrilateral_at(corners, item),
                   [&](int /*cell*/, const Polygon& /*piece*/) { offsets(item) += 4; });
      });
  Links links(fixed, counts_to_offsets(offsets));
  for_each(
      "osier::links::integrate_pieces", count, KOKKOS_LAMBDA(int item) {
        const Quadrilateral now = quadrilateral_at(corners, item);
        const Quadrilateral undeformed = quadrilateral_at(undeformed_corners, item);
        Tensor<double, 4> mass{};
        int link = offsets(item);
        // Should rounding make this pass differ from the count, it stays within its own links.
        for (int i = link; i < offsets(item + 1); ++i) links.cells(i) = links.slots(i) = -1;
        for_pieces(fixed, now, [&](int cell, const Polygon& piece) {
          if (link == offsets(item + 1)) return;
          const auto map = LagrangeField<2, 2>::of(fixed.coordinates, fixed.nodes, cell);
          Vec<Vec<double, 9>, 4> weights{};
          Position in_solid{};
          Position in_fluid{};
          piece.integrate([&](const Position& position, double area) {
            if (!now.invert(position, in_solid) || !map.invert(position, in_fluid)) return;
            const Quadrilateral::Shapes solid(in_solid);
            const LagrangeShapes<2, 2> fluid(in_fluid);
            Vec<double, 4> tests;
            Vec<double, 9> velocities;
            for (int k = 0; k < 4; ++k) tests[k] = solid.value(k);
            for (int k = 0; k < 9; ++k) velocities[k] = fluid.value(k);
            const double weight =
                area * determinant(undeformed.gradient(solid)) / determinant(now.gradient(solid));
            weights += outer(weight * tests, velocities);
            mass += outer(weight * tests, tests);
          });
          for (int corner = 0; corner < 4; ++corner, ++link) {
            links.cells(link) = cell;
            links.slots(link) = 4 * item + corner;
            store_at(links.weights, link, weights[corner]);
          }
        });
        for (int corner = 0; corner < 4; ++corner)
          store_at(masses, 4 * item + corner, mass[corner]);
      });
  links.index(fixed, 4 * count);
  return links;
}

void multiply_by_mass(const LinearCells& cells, const Vector& masses, const Vector& x,
                      const Vector& y) {
  for_each(
      "osier::links::mass", length(y) / 2, KOKKOS_LAMBDA(int vertex) {
        Position sum{};
        cells.corners_at_vertices.for_items(vertex, [&](int corner) {
          for (int k = 0; k < 4; ++k) {
            sum += masses(4 * corner + k) * load_at<2>(x, cells.vertices(corner / 4 * 4 + k));
          }
        });
        store_at(y, vertex, sum);
      });
}

}  // namespace osier
