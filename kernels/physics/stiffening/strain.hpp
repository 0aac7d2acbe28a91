#pragma once

#include "kernels/dual.hpp"
#include "kernels/physics/kinematics.hpp"

// What the stiffening laws are written in. Each gives S = dW/dE for a strain energy W, apart from
// the energy of a change of volume, which they share. A bar marks a measure of J^(-1/3) F. Fibres
// see the whole stretch, or they would relax by swelling.

namespace osier {

/// A law's constant as a case file knows it.
struct LawKey {
  enum Range { positive, not_negative, up_to_a_third, any };

  const char* name;
  Range range;
  /// It is then zero unless it is given.
  bool is_optional = false;
};

/// The directions that a law takes.
enum class Fibring { none, one_family, up_to_two_families, fibre_and_sheet };

template <class Number>
struct Fibres {
  /// Unit vectors in the unloaded state, or zero.
  Vec<Number, 3> directions[2];
  /// One, fading to zero where the directions are not known.
  Number certainty;
};

template <class Number>
struct Strain {
  using Second = Tensor<Number, 3>;

  OSIER_INLINE Strain(const Second& H, const Fibres<Number>& of_point)
      : fibres(of_point),
        twice_E(left_strain(transpose(H))),
        inverse_C(inverse(plus_identity(twice_E, 1.0))),
        swell(volume_change(H)),
        shrink(pow(swell + 1.0, -2.0 / 3)) {}

  /// Barred C - I, without cancellation.
  OSIER_INLINE Second barred_strain() const {
    const Number root = shrink * (swell + 1.0);
    const Number excess = swell * (1.0 / (root * root + root + 1.0));
    return shrink * plus_identity(twice_E, -(excess * (root + 1.0)));
  }
  /// Barred I1 - 3, and its derivative by E.
  OSIER_INLINE Number distortion() const { return trace(barred_strain()); }
  OSIER_INLINE Second distortion_stress() const {
    return (2.0 * shrink) * isochoric_stress(twice_E);
  }
  /// S, from C S before it is made deviatoric.
  OSIER_INLINE Second isochoric_stress(const Second& mandel) const {
    return inverse_C * plus_identity(mandel, (-1.0 / 3) * trace(mandel));
  }
  /// I4 - 1 for a family, or I8 for two, and their derivatives by E.
  OSIER_INLINE Number along(int i, int j) const {
    return dot(fibres.directions[i], twice_E * fibres.directions[j]);
  }
  OSIER_INLINE Second stress_along(int i, int j) const {
    const Second dyad = outer(fibres.directions[i], fibres.directions[j]);
    return dyad + transpose(dyad);
  }

  const Fibres<Number>& fibres;
  Second twice_E;
  Second inverse_C;
  /// J - 1 and J^(-2/3)
  Number swell;
  Number shrink;
};

/// max(e, 0). At zero it has the slope of tension, so that Newton's first step sees the fibres.
template <class Number>
OSIER_INLINE Number in_tension(const Number& e) {
  return e - where_positive(-e, e);
}

/// The derivative of a / (2 b) (exp(b e^2) - 1) by e.
template <class Real, class Number>
OSIER_INLINE Number exponential_spring(const Real& a, const Real& b, const Number& e) {
  return a * e * exp(b * (e * e));
}

}  // namespace osier
