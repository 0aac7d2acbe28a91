#pragma once

#include "kernels/physics/dilatation.hpp"

namespace osier {

/// Hooke's law for small strain and small rotation: sigma = lambda tr(H) I + mu (H + H^T).
template <class Real>
struct LinearElastic {
  Real lambda;
  Real mu;

  static constexpr const char* name = "linear-elastic";
  static constexpr bool finite_strain = false;
  using Dilatation = SmallDilatation;

  template <class Number, int dim>
  OSIER_INLINE Tensor<Number, dim> stress(const Tensor<Number, dim>& H) const {
    return plus_identity(mu * (H + transpose(H)), lambda * trace(H));
  }
};

}  // namespace osier
