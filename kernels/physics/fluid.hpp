#pragma once

#include "kernels/physics/terms.hpp"

namespace osier {

/// Incompressible Navier-Stokes, stated on the deformed mesh:
///   rho (grad u) u - div sigma = rho g,   div u = 0,   sigma = mu (grad u + grad u^T) - p I.
struct Fluid {
  double density;
  double viscosity;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& grad_u,
                                          const Number& p) const {
    return plus_identity(viscosity * (grad_u + transpose(grad_u)), -p);
  }

  template <class Number, class Real, int dim>
  OSIER_INLINE Terms<Number, dim> terms(const Vec<Number, dim>& u,
                                        const Tensor<Number, dim>& grad_u, const Number& p,
                                        const Vec<Real, dim>& gravity) const {
    return {density * (grad_u * u - gravity), stress(grad_u, p), -trace(grad_u)};
  }

  /// rho tau for streamline diffusion along b, with tau^-2 = (2 |b| / h)^2 + (12 nu / h^2)^2 and h
  /// half the cell's length along b. `crossing` is b in reference coordinates, of size |b| / h.
  template <class Real, int dim>
  OSIER_INLINE Real streamline_coefficient(const Vec<Real, dim>& b,
                                           const Vec<Real, dim>& crossing) const {
    const Real rate_squared = dot(crossing, crossing);
    const Real convection = 2 * density * sqrt(rate_squared);
    const Real diffusion = 12 * viscosity * ratio_or_zero(rate_squared, dot(b, b));
    return ratio_or_zero(density * density, sqrt(convection * convection + diffusion * diffusion));
  }
};

}  // namespace osier
