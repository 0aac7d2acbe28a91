#pragma once

#include <cmath>
#include "core/tensor.hpp"

namespace osier {

/// Mesh motion on the undeformed mesh: harmonic, div (k H) = 0 with H = grad d, or pseudo-elastic,
/// div k (H + H^T + tr(H) I) = 0. The stiffness k is inversely proportional to a power of the local
/// cell volume, so that small cells move nearly rigidly.
struct MeshMotion {
  bool elastic;
  /// The power.
  int stiffening;
  /// k times det(jacobian), where that is `typical_volume`. Both fall with the cells' volume, which
  /// gives every level the same k.
  double stiffness;
  double typical_volume;

  /// k over what it would be with a power of one.
  template <class Real>
  OSIER_INLINE Real extra_stiffness(const Real& volume) const {
    const Real ratio = volume * (1 / typical_volume);
    Real extra = ratio;
    for (int i = 0; i < stiffening; ++i) extra = extra * (1.0 / ratio);
    return extra;
  }

  /// The inverse Jacobian, times the root of k and of the volume that the Gauss point stands for.
  template <class Real, int dim>
  OSIER_INLINE Tensor<Real, dim> frame(const Tensor<Real, dim>& jacobian, double weight) const {
    if (stiffening == 1) return std::sqrt(stiffness * weight) * inverse(jacobian);
    return sqrt((stiffness * weight) * extra_stiffness(determinant(jacobian))) * inverse(jacobian);
  }

  /// The weak form is flux : grad v. Both gradients are on the reference cell.
  template <class Real, int dim>
  OSIER_INLINE Tensor<Real, dim> flux(const Tensor<Real, dim>& frame,
                                      const Tensor<Real, dim>& gradient) const {
    const auto H = gradient * frame;
    return (elastic ? plus_identity(H + transpose(H), trace(H)) : H) * transpose(frame);
  }
};

}  // namespace osier
