#pragma once

#include <cmath>

#include "core/tensor.hpp"

namespace osier {

/// Mesh motion on the undeformed mesh: harmonic, div (k H) = 0 with H = grad d, or pseudo-elastic,
/// div k (H + H^T + tr(H) I) = 0. A cell's stiffness is k det(jacobian), which is constant in it.
struct MeshMotion {
  bool elastic;

  /// The inverse Jacobian, times the root of k and of the volume that the Gauss point stands for.
  template <class Real, int dim>
  OSIER_INLINE static Tensor<Real, dim> frame(const Real& root_of_stiffness,
                                              const Tensor<Real, dim>& jacobian, double weight) {
    return (std::sqrt(weight) * root_of_stiffness) * inverse(jacobian);
  }

  /// The weak form is flux : grad v. Both gradients are on the reference cell.
  template <class Real, int dim>
  OSIER_INLINE Tensor<Real, dim> flux(const Tensor<Real, dim>& frame,
                                      const Tensor<Real, dim>& gradient) const {
    auto stress = gradient * frame;
    if (elastic) stress = plus_identity(stress + transpose(stress), trace(stress));
    return stress * transpose(frame);
  }
};

}  // namespace osier
