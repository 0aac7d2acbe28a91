#pragma once

#include "kernels/physics/dilatation.hpp"

namespace osier {

/// J sigma = mu (B - I) + lambda / 2 (J^2 - 1) I
template <class Real>
struct NeoHookean {
  Real lambda;
  Real mu;

  static constexpr const char* name = "neo-hookean";
  static constexpr bool finite_strain = true;
  using Dilatation = VolumeDilatation;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H) const {
    const Number swell = volume_change(H);
    const auto kirchhoff = plus_identity(mu * left_strain(H), lambda / 2 * swell * (swell + 2.0));
    return kirchhoff * transpose(inverse(deformation_gradient(H)));
  }
};

}  // namespace osier
