#pragma once

#include "kernels/dual.hpp"

namespace osier {

/// The square of the shear rate, 2 D : D, where D is the symmetric part of grad u.
template <class Number, int dim>
OSIER_INLINE Number shear_rate_squared(const Tensor<Number, dim>& grad_u) {
  const auto twice_D = grad_u + transpose(grad_u);
  return 0.5 * trace(twice_D * twice_D);
}

/// Carreau-Yasuda: mu = mu_inf + (mu_0 - mu_inf) (1 + (time shear_rate)^a)^((n - 1) / a).
struct Viscosity {
  double at_rest = 0;
  double at_high_shear = 0;
  /// Zero for a Newtonian fluid.
  double time = 0;
  double n = 1;
  double a = 2;

  OSIER_INLINE bool varies() const { return time > 0; }

  template <class Number>
  OSIER_INLINE Number operator()(const Number& rate_squared) const {
    const Number scaled = (time * time) * rate_squared;
    const Number onset = a == 2 ? scaled : pow(scaled, a / 2);
    return at_high_shear + (at_rest - at_high_shear) * pow(1.0 + onset, (n - 1) / a);
  }

  template <class Number, int dim>
  OSIER_INLINE Number at(const Tensor<Number, dim>& grad_u) const {
    return varies() ? (*this)(shear_rate_squared(grad_u)) : Number{} + at_rest;
  }
};

}  // namespace osier
