#pragma once

#include "core/tensor.hpp"

namespace osier {

/// Harmonic mesh motion, div (k grad d) = 0 on the undeformed mesh. The stiffness k is inversely
/// proportional to the local cell volume, so that small cells move nearly rigidly.
struct MeshMotion {
  /// k times the local volume. Falling with the cells' volume, it gives every level the same k.
  double stiffness;

  /// The weak form is (grad d metric) : grad v, with both gradients on the reference cell.
  template <class Real, int dim>
  OSIER_INLINE Tensor<Real, dim> metric(const Tensor<Real, dim>& jacobian, double weight) const {
    const auto K = inverse(jacobian);
    return (stiffness * weight) * (K * transpose(K));
  }
};

}  // namespace osier
