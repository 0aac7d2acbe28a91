#pragma once

#include "kernels/physics/stiffening/strain.hpp"

namespace osier {

/// W = sum of ci (I1 - 3)^i, with I1 barred.
template <class Real>
struct Yeoh {
  Real c1, c2, c3;

  static constexpr const char* name = "yeoh";
  static constexpr LawKey keys[3] = {
      {"c1", LawKey::positive}, {"c2", LawKey::any, true}, {"c3", LawKey::any, true}};
  static constexpr Fibring fibring = Fibring::none;
  Real shear_modulus() const { return 2 * c1; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    const Number x = strain.distortion();
    return (c1 + x * (2 * c2 + 3 * c3 * x)) * strain.distortion_stress();
  }
};

}  // namespace osier
