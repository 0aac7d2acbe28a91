#include "kernels/immersed/point_links.hpp"

#include "kernels/immersed/lagrange_cell.hpp"

namespace osier {
namespace {

template <int dim>
void locate_points(const FixedCells& fixed, const Vector& positions, const Links& links,
                   const Vector& claims) {
  constexpr int per_cell = nodes_per_cell(dim);
  constexpr double on_a_face = 1 + 1e-10;
  constexpr double claim_from_outside = 1e-30;
  for_each(
      "osier::links::locate", length(links.cells), KOKKOS_LAMBDA(int point) {
        const Coordinates<dim> position = load_at<dim>(positions, point);
        int found = -1;
        double nearest = 1 + overhang_allowed;
        Coordinates<dim> there{};
        fixed.tree.search(box_around<dim, 1>({{position}}), [&](int cell) {
          const auto map = LagrangeField<dim, 2>::of(fixed.coordinates, fixed.nodes, cell);
          Coordinates<dim> reference{};
          if (map.invert(position, reference) && max_norm(reference) < nearest) {
            found = cell;
            nearest = max_norm(reference);
            there = reference;
          }
          return nearest > on_a_face;
        });
        links.cells(point) = found;
        links.slots(point) = found < 0 ? -1 : point;
        const double claim = found < 0 ? 0 : nearest > on_a_face ? claim_from_outside : 1;
        store_at<2>(claims, point, {{claim, found < 0 ? 0 : claim * fixed.sizes(found)}});
        const LagrangeShapes<dim, 2> shapes(clamped(there, 1));
        OSIER_UNROLL
        for (int k = 0; k < per_cell; ++k) {
          links.weights(size_t{per_cell} * point + k) = claim * shapes.value(k);
        }
      });
}

}  // namespace

PointLinks::PointLinks(const FixedCells& fixed, const Vector& positions)
    : links(fixed, length(positions) / fixed.dim),
      claims(uninitialized<double>("osier::links::claims", 2 * links.cells.size())) {
  (fixed.dim == 2 ? locate_points<2> : locate_points<3>)(fixed, positions, links, claims);
  links.index(fixed, length(links.cells));
}

void PointLinks::share(const Vector& sums) const {
  const Vector weights = links.weights;
  const int count = length(links.cells);
  const size_t per_link = count > 0 ? weights.size() / count : 0;
  for_each(
      "osier::links::share", count, KOKKOS_LAMBDA(int point) {
        const double sum = sums(2 * point);
        if (sum == 0 || sum == 1) return;
        for (size_t k = 0; k < per_link; ++k) weights(per_link * point + k) /= sum;
      });
}

}  // namespace osier
