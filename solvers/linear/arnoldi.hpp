#pragma once

#include <functional>
#include <vector>

#include "core/parallel/vector.hpp"

namespace osier {

/// y = A x
template <class T>
using LinearMap = std::function<void(const Array<T>& x, const Array<T>& y)>;

/// Removes from w its parts along the first `count` vectors of an orthonormal basis. Returns their
/// sizes, and last the norm of what is left.
template <class T>
std::vector<double> orthogonalize(const Communicator& ranks, const std::vector<Array<T>>& basis,
                                  size_t count, const Array<T>& w) {
  std::vector<double> parts;
  for (size_t i = 0; i < count; ++i) {
    parts.push_back(dot(ranks, basis[i], w));
    add(w, -parts.back(), basis[i]);
  }
  parts.push_back(norm(ranks, w));
  return parts;
}

/// Estimates the largest magnitude of an eigenvalue from a few Arnoldi steps. Overwrites `start`.
double spectral_radius(const Communicator& ranks, const LinearMap<CycleReal>& apply,
                       const CycleVector& start, int steps);

}  // namespace osier
