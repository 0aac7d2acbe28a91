#pragma once

#include "kernels/physics/kinematics.hpp"
#include "kernels/physics/terms.hpp"

namespace osier {

/// Elasticity, stated on the undeformed mesh: rho u' - div P = rho g. The law gives the first
/// Piola-Kirchhoff stress P; an incompressible solid adds a pressure that holds its volume.
template <class Law>
struct Solid {
  static constexpr bool finite_strain = Law::finite_strain;

  Law law;
  double density;
  bool incompressible;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H, const Number& p) const {
    auto P = law.stress(H);
    if (!incompressible) return P;
    if constexpr (finite_strain) {
      P += -p * cofactor(deformation_gradient(H));
    } else {
      for (int i = 0; i < dim; ++i) P[i][i] += -p;
    }
    return P;
  }

  template <class Number, class Real, int dim>
  OSIER_INLINE Terms<Number, dim> terms(const Vec<Number, dim>& acceleration,
                                        const Tensor<Number, dim>& H, const Number& p,
                                        const Vec<Real, dim>& gravity) const {
    return {density * (acceleration - gravity), stress(H, p)};
  }

  /// Zero if the solid keeps its volume.
  template <class Number, int dim>
  OSIER_INLINE static Number constraint(const Tensor<Number, dim>& H) {
    if constexpr (finite_strain) {
      return -volume_change(H);
    } else {
      return -trace(H);
    }
  }

  Matrix cauchy_stress(const Matrix& H, double p) const {
    const Matrix P = stress(H, p);
    const Matrix F = deformation_gradient(H);
    return finite_strain ? (1 / determinant(F)) * (P * transpose(F)) : P;
  }
};

}  // namespace osier
