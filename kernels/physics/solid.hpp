#pragma once

#include "kernels/physics/kinematics.hpp"
#include "kernels/physics/terms.hpp"

namespace osier {

/// Elasticity, stated on the undeformed mesh: -div P = rho g. The law gives the first
/// Piola-Kirchhoff stress P; an incompressible solid adds a pressure that holds its volume.
template <class Law>
struct Solid {
  static constexpr bool finite_strain = Law::finite_strain;

  Law law;
  double density;
  bool incompressible;

  template <class Number, class Real, int dim>
  OSIER_INLINE Terms<Number, dim> terms(const Tensor<Number, dim>& H, const Number& p,
                                        const Vec<Real, dim>& gravity) const {
    Terms<Number, dim> result{Vec<Number, dim>{} - density * gravity, law.stress(H), Number{}};
    if (!incompressible) return result;
    if constexpr (finite_strain) {
      result.stress += -p * cofactor(deformation_gradient(H));
      result.constraint = -volume_change(H);
    } else {
      result.stress = plus_identity(result.stress, -p);
      result.constraint = -trace(H);
    }
    return result;
  }

  Matrix cauchy_stress(const Matrix& H, double p) const {
    const Matrix P = terms(H, p, Point{}).stress;
    const Matrix F = deformation_gradient(H);
    return finite_strain ? (1 / determinant(F)) * (P * transpose(F)) : P;
  }
};

}  // namespace osier
