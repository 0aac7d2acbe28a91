#pragma once

#include "kernels/physics/neo_hookean.hpp"

namespace osier {

/// J sigma = 2 c1 (B - I) + 2 c2 (I - B^-1) + lambda / 2 (J^2 - 1) I
template <class Real>
struct MooneyRivlin {
  Real lambda;
  Real mu;
  /// c1 is mu / 2 - c2.
  Real c2;

  static constexpr const char* name = "mooney-rivlin";
  static constexpr bool finite_strain = true;
  using Dilatation = VolumeDilatation;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H) const {
    const auto F_inverse = inverse(deformation_gradient(H));
    const auto G = F_inverse * H;  // I - F^-1
    const auto twice_almansi = G + transpose(G) - transpose(G) * G;
    return NeoHookean<Real>{lambda, mu - 2 * c2}.stress(H) +
           (2 * c2) * twice_almansi * transpose(F_inverse);
  }
};

}  // namespace osier
