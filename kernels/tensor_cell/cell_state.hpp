#pragma once

#include "kernels/physics/revolution.hpp"
#include "kernels/physics/terms.hpp"
#include "kernels/tensor_cell/serial_worker.hpp"
#include "kernels/tensor_cell/team_worker.hpp"

// What weak forms know of a batch of cells at its Gauss points, and how they test their terms.

namespace osier {

/// Of a field at a point, in `space` dimensions; see `revolved`.
template <int space, class Gauss, class Values>
OSIER_INLINE auto gradient_in(const Gauss& point, const Values& field) {
  return revolved<space>(point.gradient(field), field[point.index]);
}

/// The undeformed shape.
template <class Real, int dim, int space = dim>
class CellShape {
 public:
  using Number = Pack<Real>;

  template <class Worker>
  OSIER_INLINE void load(const Worker& worker) {
    worker.read_relative(worker.cells.coordinates.data(), X_);
    worker.interpolate(X_);
    worker.team.share(1, [&](int /*only*/) {
      to_local_ = inverse(gauss_points<Real, dim>()[centre_node(dim)].gradient(X_));
      if constexpr (space > dim) {
        for (int lane = 0; lane < lanes<Real>; ++lane) {
          radius_[lane] = static_cast<Real>(
              worker.cells.coordinates(worker.node(centre_node(dim), lane) * dim + 1));
        }
      }
    });
  }

  OSIER_INLINE Tensor<Number, space> jacobian(const GaussPoint<Real, dim>& point) const {
    auto dX = gradient_in<space>(point, X_);
    if constexpr (space > dim) dX[2][2] += radius_;
    return dX;
  }
  OSIER_INLINE static double weight(const GaussPoint<Real, dim>& point) {
    return revolved_angle<dim, space> * point.weight;
  }
  /// The linear part of PressureBasis.
  OSIER_INLINE Vec<Number, dim> local(const GaussPoint<Real, dim>& point) const {
    return to_local_ * X_[point.index];
  }

 private:
  CellValues<Number, dim> X_;
  Tensor<Number, dim> to_local_;
  /// Of the centre, if the cell is revolved.
  Number radius_;
};

/// d is known only up to a constant, unless the cell is revolved.
template <class Real, int dim, int space = dim>
struct CellState : CellVector<Real, dim> {
  template <class Worker>
  OSIER_INLINE void load(const Worker& worker, Fields fields, const double* state) {
    worker.read(Fields::flow, state, *this);
    worker.interpolate(this->u);
    if (fields != Fields::coupled || worker.material().ignores_displacement())
      return worker.clear(this->d);
    const double* const displacement = state + worker.cells.layout.displacement(0);
    if constexpr (space > dim) {
      worker.read_nodal(displacement, this->d);
    } else {
      worker.read_relative(displacement, this->d);
    }
    worker.interpolate(this->d);
  }
};

/// The rates of a nodal field: those from `first` on in a vector, or zero.
template <class Worker>
OSIER_INLINE void load_rates(const Worker& worker, const Vector& rates, int first,
                             typename Worker::Values& values) {
  if (first >= static_cast<int>(rates.size())) return worker.clear(values);
  worker.read_nodal(rates.data() + first, values);
  worker.interpolate(values);
}

/// Calls `body` with a function that gives the batch's solid at a Gauss point.
template <bool general, class Real, class Worker, class Body>
OSIER_INLINE void visit_solid_of(const Worker& worker, const Body& body) {
  if constexpr (general) {
    body([&](int q) {
      return worker.cells.solids.template at<Real>(worker.index, q, worker.material());
    });
  } else {
    worker.material().visit_solid(
        [&](const auto& solid) { body([=](int /*q*/) { return solid; }); });
  }
}

/// Adds a point's pulled-back terms to the momentum rows.
template <class Sums, class Real, int dim, class T, int space>
OSIER_INLINE void test_terms(const GaussPoint<Real, dim>& point, const Terms<T, space>& terms,
                             Sums& y) {
  const auto part =
      in_section<dim>(Terms<Pack<Real>, space>{outcome(terms.force), outcome(terms.stress)});
  y.u[point.index] += part.force;
  y.test_flux(point, part.stress);
}

}  // namespace osier
