#pragma once

#include "kernels/physics/stiffening/strain.hpp"

namespace osier {

/// W = mu / 2 (I1 - 3) + the sum over the families of k1 / (2 k2) (exp(k2 e^2) - 1), with I1 barred
/// and e = max(kappa (I1 - 3) + (1 - 3 kappa) (I4 - 1), 0).
template <class Real>
struct HolzapfelGasserOgden {
  Real mu, k1, k2, kappa;

  static constexpr const char* name = "holzapfel-gasser-ogden";
  static constexpr LawKey keys[4] = {{"shear_modulus", LawKey::positive},
                                     {"k1", LawKey::not_negative},
                                     {"k2", LawKey::not_negative},
                                     {"dispersion", LawKey::up_to_a_third, true}};
  static constexpr Fibring fibring = Fibring::up_to_two_families;
  Real shear_modulus() const { return mu; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    const Number aligned = (1.0 - 3 * kappa) * strain.fibres.certainty;
    const Number spread = (1.0 / 3) * (1.0 - aligned);
    const Number distortion = strain.distortion();
    Number isotropic = Number{} + 0.5 * mu;
    Tensor<Number, 3> S{};
    for (int i = 0; i < 2; ++i) {
      const auto& a = strain.fibres.directions[i];
      const Number e = in_tension(spread * distortion + aligned * strain.along(i, i));
      const Number pull = where_positive(dot(a, a), exponential_spring(k1, k2, e));
      isotropic += pull * spread;
      S += (pull * aligned) * strain.stress_along(i, i);
    }
    return S + isotropic * strain.distortion_stress();
  }
};

}  // namespace osier
