#pragma once

#include "core/tensor.hpp"

namespace osier {

/// The momentum balance at one point: force . v + stress : grad v, for the test functions v.
template <class Number, int dim>
struct Terms {
  Vec<Number, dim> force;
  Tensor<Number, dim> stress;
};

/// Converts between the reference cell and the configuration in which a law is stated, at one
/// Gauss point. If its numbers are dual, the derivatives by the cell's shape come along.
template <class Number, int dim>
struct Frame {
  Tensor<Number, dim> inverse_jacobian;
  /// The volume that the point stands for.
  Number volume;

  template <class T>
  OSIER_INLINE auto gradient(const Tensor<T, dim>& reference_gradient) const {
    return reference_gradient * inverse_jacobian;
  }

  template <class T>
  OSIER_INLINE Terms<T, dim> pull_back(const Terms<T, dim>& terms) const {
    return {volume * terms.force, terms.stress * transpose(volume * inverse_jacobian)};
  }
};

template <class Number, int dim>
OSIER_INLINE Frame<Number, dim> make_frame(const Tensor<Number, dim>& jacobian, double weight) {
  return {inverse(jacobian), weight * determinant(jacobian)};
}

}  // namespace osier
