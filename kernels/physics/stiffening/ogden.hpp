#pragma once

#include "kernels/physics/stiffening/strain.hpp"
#include "kernels/spectral.hpp"

namespace osier {

/// W = sum of mu / alpha (l1^alpha + l2^alpha + l3^alpha - 3) over up to three terms, with the
/// principal stretches barred.
template <class Real>
struct Ogden {
  Real mu1, alpha1, mu2, alpha2, mu3, alpha3;

  static constexpr const char* name = "ogden";
  static constexpr LawKey keys[6] = {{"mu1", LawKey::any},       {"alpha1", LawKey::any},
                                     {"mu2", LawKey::any, true}, {"alpha2", LawKey::any, true},
                                     {"mu3", LawKey::any, true}, {"alpha3", LawKey::any, true}};
  static constexpr Fibring fibring = Fibring::none;
  Real shear_modulus() const { return (mu1 * alpha1 + mu2 * alpha2 + mu3 * alpha3) / 2; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    // The sum of mu (l^alpha - 1), as a function of l^2 - 1.
    const auto principal = [&](const Real& x) {
      const Real log_stretch = 0.5 * log1p(x);
      const auto term = [&](const Real& mu, const Real& alpha) {
        const Real excess = expm1(alpha * log_stretch);
        return Dual<Real>{mu * excess, 0.5 * mu * alpha * (excess + 1.0) / (x + 1.0)};
      };
      return term(mu1, alpha1) + term(mu2, alpha2) + term(mu3, alpha3);
    };
    return strain.isochoric_stress(spectral_function(strain.barred_strain(), principal));
  }
};

}  // namespace osier
