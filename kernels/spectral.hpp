#pragma once

#include "kernels/dual.hpp"
#include "kernels/pack.hpp"

namespace osier {

/// Of a symmetric tensor, by Jacobi's rotations. It has no branches, and so works on packs.
template <class Real>
struct Spectrum {
  Vec<Real, 3> values;
  /// One in each row.
  Tensor<Real, 3> vectors = plus_identity(Tensor<Real, 3>{}, 1.0);

  OSIER_INLINE explicit Spectrum(Tensor<Real, 3> A) {
    constexpr int sweeps = 5;
    OSIER_ROLL
    for (int turn = 0; turn < 3 * sweeps; ++turn) {
      const int p = turn % 3;
      const int q = (turn + 1) % 3;
      const Real gap = A[q][q] - A[p][p];
      const Real sign = where_positive(gap, Real(2.0)) - 1.0;
      const Real tangent = ratio_or_zero<Real>(
          2.0 * sign * A[p][q], sign * gap + sqrt(gap * gap + 4.0 * A[p][q] * A[p][q]));
      const Real cosine = 1.0 / sqrt(1.0 + tangent * tangent);
      const auto rotate = [&](Tensor<Real, 3>& rows) {
        const Vec<Real, 3> first = rows[p];
        rows[p] = cosine * (first - tangent * rows[q]);
        rows[q] = cosine * (tangent * first + rows[q]);
      };
      rotate(vectors);
      rotate(A);
      A = transpose(A);
      rotate(A);
      // What rounding leaves there would shrink into slow subnormal numbers.
      A[p][q] = A[q][p] = 0.0;
    }
    values = {{A[0][0], A[1][1], A[2][2]}};
  }

  OSIER_INLINE Tensor<Real, 3> from_axes(const Tensor<Real, 3>& principal) const {
    return transpose(vectors) * (principal * vectors);
  }
};

/// The tensor with the eigenvectors of the symmetric A, and f of its eigenvalues. f gives its
/// derivative too, as a Dual.
template <class Real, class Function>
OSIER_INLINE Tensor<Real, 3> spectral_function(const Tensor<Real, 3>& A, const Function& f) {
  const Spectrum<Real> spectrum(A);
  Tensor<Real, 3> principal{};
  for (int i = 0; i < 3; ++i) principal[i][i] = f(spectrum.values[i]).value;
  return spectrum.from_axes(principal);
}

/// Eigenvectors have no derivative where eigenvalues meet, but this has: in their axes each entry
/// of A's change is multiplied by a divided difference of f. The eigenvalues are of order one at
/// most.
template <class Real, class Function>
OSIER_INLINE Tensor<Dual<Real>, 3> spectral_function(const Tensor<Dual<Real>, 3>& A,
                                                     const Function& f) {
  // Near the cube root of the rounding error.
  constexpr double close = std::is_same_v<Real, Pack<float>> ? 5e-3 : 1e-5;
  const Spectrum<Real> spectrum(value_of(A));
  const Dual<Real> at[] = {f(spectrum.values[0]), f(spectrum.values[1]), f(spectrum.values[2])};
  Tensor<Real, 3> principal{};
  Tensor<Real, 3> change = spectrum.vectors * (outcome(A) * transpose(spectrum.vectors));
  for (int i = 0; i < 3; ++i) {
    principal[i][i] = at[i].value;
    for (int j = 0; j < 3; ++j) {
      const Real gap = spectrum.values[i] - spectrum.values[j];
      const Real tangent = 0.5 * (at[i].slope + at[j].slope);
      const Real chord = (at[i].value - at[j].value) / gap;
      change[i][j] =
          change[i][j] * (tangent + where_positive(gap * gap - close * close, chord - tangent));
    }
  }
  return make_dual(spectrum.from_axes(principal), spectrum.from_axes(change));
}

}  // namespace osier
