#pragma once

#include "kernels/physics/dilatation.hpp"

namespace osier {

/// Hooke's law between Green's strain E and the second Piola-Kirchhoff stress S.
template <class Real>
struct StVenantKirchhoff {
  Real lambda;
  Real mu;

  static constexpr const char* name = "st-venant-kirchhoff";
  static constexpr bool finite_strain = true;
  using Dilatation = GreenDilatation;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H) const {
    const auto twice_E = left_strain(transpose(H));
    const auto S = plus_identity(mu * twice_E, lambda / 2 * trace(twice_E));
    return deformation_gradient(H) * S;
  }
};

}  // namespace osier
