#pragma once

#include "kernels/physics/stiffening/strain.hpp"

namespace osier {

/// W = -mu jm / 2 ln(1 - (I1 - 3) / jm), with I1 barred.
template <class Real>
struct Gent {
  Real mu, jm;

  static constexpr const char* name = "gent";
  static constexpr LawKey keys[2] = {{"shear_modulus", LawKey::positive}, {"jm", LawKey::positive}};
  static constexpr Fibring fibring = Fibring::none;
  Real shear_modulus() const { return mu; }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Strain<Number>& strain) const {
    return (0.5 * mu * jm * reciprocal_of_positive(jm - strain.distortion())) *
           strain.distortion_stress();
  }
};

}  // namespace osier
