#pragma once

#include "kernels/physics/stiffening/strain.hpp"

namespace osier {

/// W = a / (2 b) (exp(b (I1 - 3)) - 1), with I1 barred.
template <class Real>
struct Demiray {
  Real a, b;

  static constexpr const char* name = "demiray";
  static constexpr LawKey keys[2] = {{"a", LawKey::positive}, {"b", LawKey::not_negative}};
  static constexpr Fibring fibring = Fibring::none;
  Real shear_modulus() const { return a; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    return (0.5 * a * exp(b * strain.distortion())) * strain.distortion_stress();
  }
};

}  // namespace osier
