#include "kernels/immersed/elasticity.hpp"

#include "kernels/dual.hpp"
#include "kernels/immersed/lagrange_cell.hpp"

namespace osier {
namespace {

template <int dim, bool linearized>
struct ElasticCell {
  using Field = LagrangeField<dim, 1>;
  static constexpr int corners = children_per_cell(dim);

  LinearCells cells;
  Material material;
  Vector displacement;
  double mass;
  Vector motion;
  Vector at_corners;

  KOKKOS_FUNCTION void operator()(int cell) const {
    material.visit_law<ImmersedLaws>([&](const auto& law) { this->integrate(law, cell); });
  }

  template <class Law>
  OSIER_INLINE void integrate(const Law& law, int cell) const {
    const Field map = Field::of(cells.points, cells.vertices, cell);
    const Field d = Field::of(displacement, cells.vertices, cell);
    const Field v = Field::of(motion, cells.vertices, cell);
    Field sums{};
    for (int q = 0; q < corners; ++q) {
      const typename Field::Shapes shapes(two_point_gauss<dim>(q));
      const auto frame = make_frame(map.gradient(shapes), 1);
      const auto H = frame.gradient(d.gradient(shapes));
      Terms<double, dim> terms{mass * v.value(shapes), {}};
      if constexpr (linearized) {
        terms.stress = outcome(law.stress(make_dual(H, frame.gradient(v.gradient(shapes)))));
      } else {
        terms.stress = law.stress(H);
      }
      const auto [force, flux] = frame.pull_back(terms);
      OSIER_UNROLL
      for (int k = 0; k < corners; ++k) {
        sums.values[k] += shapes.value(k) * force + flux * shapes.gradient(k);
      }
    }
    for (int k = 0; k < corners; ++k) store_at(at_corners, cell * corners + k, sums.values[k]);
  }
};

}  // namespace

void elastic_forces(const LinearCells& cells, const Material& material, const Vector& displacement,
                    double mass, const Vector& v, const Vector& at_corners) {
  with_dimension(cells.dim, [&](auto dim) {
    using Cell = ElasticCell<decltype(dim)::value, false>;
    for_each("osier::immersed::forces", cells.count,
             Cell{cells, material, displacement, mass, v, at_corners});
  });
}

void elastic_force_changes(const LinearCells& cells, const Material& material,
                           const Vector& displacement, double mass, const Vector& v,
                           const Vector& at_corners) {
  with_dimension(cells.dim, [&](auto dim) {
    using Cell = ElasticCell<decltype(dim)::value, true>;
    for_each("osier::immersed::stiffness", cells.count,
             Cell{cells, material, displacement, mass, v, at_corners});
  });
}

}  // namespace osier
