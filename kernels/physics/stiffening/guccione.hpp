#pragma once

#include "kernels/physics/stiffening/strain.hpp"

namespace osier {

/// W = c / 2 (exp Q - 1), with Q = bf Eff^2 + bt (Ess^2 + Enn^2 + 2 Esn^2) + 2 bfs (Efs^2 + Efn^2)
/// and E barred. It is alike in all directions across the fibre f.
template <class Real>
struct Guccione {
  Real c, bf, bt, bfs;

  static constexpr const char* name = "guccione";
  static constexpr LawKey keys[4] = {{"c", LawKey::positive},
                                     {"bf", LawKey::positive},
                                     {"bt", LawKey::positive},
                                     {"bfs", LawKey::positive}};
  static constexpr Fibring fibring = Fibring::one_family;
  Real shear_modulus() const { return c * bt / 2; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    const auto E = 0.5 * strain.barred_strain();
    const auto& f = strain.fibres.directions[0];
    const auto Ef = E * f;
    // Q = E : B
    const auto B = bt * E + (bfs - bt) * (outer(f, Ef) + outer(Ef, f)) +
                   ((bf - 2 * bfs + bt) * dot(f, Ef)) * outer(f, f);
    const auto EB = E * B;
    return (c * exp(trace(EB))) * strain.isochoric_stress(B + 2.0 * EB);
  }
};

}  // namespace osier
