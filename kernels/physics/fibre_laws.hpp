#pragma once

#include "kernels/physics/kinematics.hpp"

// The laws of Boffi et al. Their stress does not vanish at rest, so they need the pressure of a
// fluid to hold their volume.

namespace osier {

/// P = kappa F, with mu for kappa.
template <class Real>
struct LinearFibres {
  Real lambda;
  Real mu;

  static constexpr const char* name = "linear";
  static constexpr bool finite_strain = true;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H) const {
    return mu * deformation_gradient(H);
  }
};

/// P = gamma exp(eta tr(B - I)) F, with mu for gamma and c2 for eta.
template <class Real>
struct ExponentialFibres {
  Real lambda;
  Real mu;
  Real c2;

  static constexpr const char* name = "exponential";
  static constexpr bool finite_strain = true;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H) const {
    return (mu * exp(c2 * trace(left_strain(H)))) * deformation_gradient(H);
  }
};

}  // namespace osier
