#pragma once

#include "kernels/dual.hpp"
#include "kernels/physics/kinematics.hpp"

namespace osier {

/// Plane stress, for any law: a sheet takes the thickness at which its faces are free.
template <class Law>
struct Sheet {
  Law law;
  /// The law then has no lambda.
  bool keeps_volume;

  template <class Number>
  OSIER_RARE Tensor<Number, 2> stress_in_plane(Tensor<Number, 2> H) const {
    return resized<2>(stress(whole_gradient(H)));
  }

  /// With the strain across the sheet.
  template <class Number>
  OSIER_INLINE Tensor<Number, 3> whole_gradient(const Tensor<Number, 2>& H) const {
    return with_strain_across(H, keeps_volume ? isochoric_strain(H) : free_strain(H));
  }

  template <class Number>
  OSIER_INLINE Tensor<Number, 3> stress(const Tensor<Number, 3>& H) const {
    const auto P = law.stress(H);
    if (!keeps_volume) return P;
    if constexpr (Law::finite_strain) {
      const auto of_pressure = cofactor(deformation_gradient(H));
      return P - (P[2][2] * (1.0 / of_pressure[2][2])) * of_pressure;
    } else {
      return plus_identity(P, -P[2][2]);
    }
  }

 private:
  template <class Number>
  OSIER_INLINE static Tensor<Number, 3> with_strain_across(const Tensor<Number, 2>& H,
                                                           const Number& strain) {
    Tensor<Number, 3> whole = resized<3>(H);
    whole[2][2] = strain;
    return whole;
  }

  template <class Number>
  OSIER_INLINE static Number isochoric_strain(const Tensor<Number, 2>& H) {
    if constexpr (Law::finite_strain) {
      const Number swell = volume_change(H);
      return -swell * (1.0 / (swell + 1.0));
    } else {
      return -trace(H);
    }
  }

  template <class Real>
  OSIER_RARE Dual<Real> stress_across(const Tensor<Real, 3>& H,
                                      const Tensor<Real, 3>& change) const {
    return law.stress(make_dual(H, change))[2][2];
  }
  /// With its derivative by the strain across.
  template <class Real>
  OSIER_INLINE Dual<Real> stress_across(const Tensor<Real, 3>& H) const {
    return stress_across(H, with_strain_across(Tensor<Real, 2>{}, Real(1.0)));
  }

  /// By Newton's method, from what is right at small strain.
  template <class Real>
  OSIER_INLINE Real free_strain(const Tensor<Real, 2>& H) const {
    constexpr int steps = Law::finite_strain ? 8 : 0;
    Real strain = law.lambda / (law.lambda + 2 * law.mu) * isochoric_strain(H);
    for (int step = 0; step != steps; ++step) {
      const Dual<Real> stress = stress_across(with_strain_across(H, strain));
      strain = strain - stress.value / stress.slope;
    }
    return strain;
  }
  template <class Real>
  OSIER_INLINE Dual<Real> free_strain(const Tensor<Dual<Real>, 2>& H) const {
    const Tensor<Real, 2> value = value_of(H);
    const Tensor<Real, 3> whole = with_strain_across(value, free_strain(value));
    return {whole[2][2],
            -stress_across(whole, resized<3>(outcome(H))).slope / stress_across(whole).slope};
  }
};

}  // namespace osier
