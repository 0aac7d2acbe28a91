#pragma once

#include "core/tensor.hpp"

// Measures of deformation, formed from the displacement gradient H = F - I so that nothing cancels
// against the identity at small strain.

namespace osier {

template <class Number, int dim>
OSIER_INLINE Tensor<Number, dim> deformation_gradient(const Tensor<Number, dim>& H) {
  return plus_identity(H, 1.0);
}

/// det F - 1
template <class Number, int dim>
OSIER_INLINE Number volume_change(const Tensor<Number, dim>& H) {
  if constexpr (dim == 2) {
    return trace(H) + determinant(H);
  } else {
    return trace(H) + trace(cofactor(H)) + determinant(H);
  }
}

/// B - I, with B = F F^T
template <class Number, int dim>
OSIER_INLINE Tensor<Number, dim> left_strain(const Tensor<Number, dim>& H) {
  return H + transpose(H) + H * transpose(H);
}

}  // namespace osier
