#pragma once

#include "kernels/physics/stiffening/demiray.hpp"

namespace osier {

/// Demiray's W, plus ai / (2 bi) (exp(bi e^2) - 1) with e = max(I4 - 1, 0) for the fibre and for
/// the sheet, and with e = I8 for the two together.
template <class Real>
struct HolzapfelOgden {
  Real a, b, af, bf, as, bs, afs, bfs;

  static constexpr const char* name = "holzapfel-ogden";
  static constexpr LawKey keys[8] = {{"a", LawKey::positive},
                                     {"b", LawKey::not_negative},
                                     {"af", LawKey::not_negative},
                                     {"bf", LawKey::not_negative},
                                     {"as", LawKey::not_negative, true},
                                     {"bs", LawKey::not_negative, true},
                                     {"afs", LawKey::not_negative, true},
                                     {"bfs", LawKey::not_negative, true}};
  static constexpr Fibring fibring = Fibring::fibre_and_sheet;
  Real shear_modulus() const { return a; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    return Demiray<Real>{a, b}.stress(strain) +
           exponential_spring(af, bf, in_tension(strain.along(0, 0))) * strain.stress_along(0, 0) +
           exponential_spring(as, bs, in_tension(strain.along(1, 1))) * strain.stress_along(1, 1) +
           exponential_spring(afs, bfs, strain.along(0, 1)) * strain.stress_along(0, 1);
  }
};

}  // namespace osier
