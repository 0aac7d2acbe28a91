#pragma once

#include <type_traits>

#include "kernels/physics/dilatation.hpp"
#include "kernels/physics/kinematics.hpp"
#include "kernels/physics/sheet.hpp"
#include "kernels/physics/terms.hpp"

namespace osier {

/// Of a solid in 2D: fixed in plane strain, or else that of a Sheet.
enum class Thickness { fixed, free, isochoric };

/// Elasticity, stated on the undeformed mesh: rho u' - div P = rho g. The law gives the first
/// Piola-Kirchhoff stress P; an incompressible solid adds a pressure that holds its volume.
template <class Law>
struct Solid {
  static constexpr bool finite_strain = Law::finite_strain;

  Law law;
  double density;
  bool incompressible;
  /// See Material.
  double compliance;
  Thickness thickness;

  /// A pressure holds the volume, or stands for the part of the stress that goes with lambda.
  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H, const Number& p) const {
    if constexpr (dim == 2) {
      if (thickness != Thickness::fixed) return sheet().stress_in_plane(H);
    }
    auto P = law.stress(H);
    if (incompressible) {
      using Held = std::conditional_t<finite_strain, VolumeDilatation, SmallDilatation>;
      P += -p * Held::stress(H);
    } else if (compliance > 0) {
      P += -p * Law::Dilatation::stress(H);
    }
    return P;
  }

  template <class Number, class Real, int dim>
  OSIER_INLINE Vec<Number, dim> force(const Vec<Number, dim>& acceleration,
                                      const Vec<Real, dim>& gravity) const {
    return density * (acceleration - gravity);
  }

  template <class Number, class Real, int dim>
  OSIER_INLINE Terms<Number, dim> terms(const Vec<Number, dim>& acceleration,
                                        const Tensor<Number, dim>& H, const Number& p,
                                        const Vec<Real, dim>& gravity) const {
    return {force(acceleration, gravity), stress(H, p)};
  }

  /// The equation of the pressure.
  template <class Number, int dim>
  OSIER_INLINE Number constraint(const Tensor<Number, dim>& H, const Number& p) const {
    if (compliance > 0) return -(Law::Dilatation::of(H) + compliance * p);
    if constexpr (finite_strain) {
      return -volume_change(H);
    } else {
      return -trace(H);
    }
  }

  OSIER_INLINE Sheet<Law> sheet() const { return {law, thickness == Thickness::isochoric}; }

  Matrix cauchy_stress(const Matrix& H, double p) const {
    if (thickness == Thickness::fixed) return pushed_forward(stress(H, p), H);
    const Matrix whole = sheet().whole_gradient(resized<2>(H));
    return pushed_forward(sheet().stress(whole), whole);
  }
  static Matrix pushed_forward(const Matrix& P, const Matrix& H) {
    const Matrix F = deformation_gradient(H);
    return finite_strain ? (1 / determinant(F)) * (P * transpose(F)) : P;
  }
};

}  // namespace osier
