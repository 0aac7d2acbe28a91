#pragma once

#include <cmath>

#include "core/tensor.hpp"

namespace osier {

OSIER_INLINE double where_positive(double test, double a) { return test > 0 ? a : 0; }

/// a / b where b is positive, else zero.
template <class Number>
OSIER_INLINE Number ratio_or_zero(const Number& a, const Number& b) {
  return where_positive(b, a * (1.0 / b));
}

/// 1 / a where a is positive. Elsewhere it is not finite, which Newton's method backs away from.
template <class Number>
OSIER_INLINE Number reciprocal_of_positive(const Number& a) {
  return 1.0 / where_positive(a, a);
}

/// A value and its derivative in one direction: forward differentiation.
template <class T>
struct Dual {
  T value;
  T slope;

  OSIER_INLINE void operator+=(const Dual& b) { *this = *this + b; }
  OSIER_INLINE Dual operator-() const { return {-value, -slope}; }

  OSIER_INLINE friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  OSIER_INLINE friend Dual operator+(const Dual& a, const T& b) { return {a.value + b, a.slope}; }
  OSIER_INLINE friend Dual operator+(const T& a, const Dual& b) { return b + a; }

  OSIER_INLINE friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.slope - b.slope};
  }
  OSIER_INLINE friend Dual operator-(const Dual& a, const T& b) { return {a.value - b, a.slope}; }
  OSIER_INLINE friend Dual operator-(const T& a, const Dual& b) { return {a - b.value, -b.slope}; }

  OSIER_INLINE friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  OSIER_INLINE friend void multiply_add(const Dual& a, const Dual& b, Dual& sum) {
    sum = {sum.value + a.value * b.value, sum.slope + a.slope * b.value + a.value * b.slope};
  }
  OSIER_INLINE friend Dual operator*(const Dual& a, const T& b) {
    return {a.value * b, a.slope * b};
  }
  OSIER_INLINE friend Dual operator*(const T& a, const Dual& b) { return b * a; }

  OSIER_INLINE friend Dual operator/(const T& a, const Dual& b) {
    const T reciprocal = 1.0 / b.value;
    const T quotient = a * reciprocal;
    return {quotient, -(quotient * reciprocal) * b.slope};
  }

  OSIER_INLINE friend Dual where_positive(const Dual& test, const Dual& a) {
    return {where_positive(test.value, a.value), where_positive(test.value, a.slope)};
  }
  OSIER_INLINE friend Dual exp(const Dual& a) {
    const T result = exp(a.value);
    return {result, result * a.slope};
  }
  // Both are used on sums of squares, whose slope vanishes with their value.
  OSIER_INLINE friend Dual sqrt(const Dual& a) {
    const T root = sqrt(a.value);
    return {root, ratio_or_zero(0.5 * a.slope, root)};
  }
  OSIER_INLINE friend Dual pow(const Dual& a, double exponent) {
    const T result = pow(a.value, exponent);
    return {result, exponent * ratio_or_zero(result, a.value) * a.slope};
  }
};

template <class T>
OSIER_INLINE Dual<T> make_dual(const T& value, const T& slope) {
  return {value, slope};
}

template <class T, int n>
OSIER_INLINE auto make_dual(const Vec<T, n>& value, const Vec<T, n>& slope) {
  Vec<decltype(make_dual(value[0], slope[0])), n> dual;
  OSIER_UNROLL
  for (int i = 0; i < n; ++i) dual[i] = make_dual(value[i], slope[i]);
  return dual;
}

/// x as a T, which drops its derivative if T has none.
template <class T, class Number>
OSIER_INLINE T held_as(const Number& x) {
  if constexpr (std::is_same_v<T, Number>) {
    return x;
  } else {
    return x.value;
  }
}

/// Without its derivative, if it has one.
template <class T>
OSIER_INLINE T value_of(const T& x) {
  return x;
}

template <class T>
OSIER_INLINE T value_of(const Dual<T>& x) {
  return x.value;
}

template <class T, int n>
OSIER_INLINE auto value_of(const Vec<T, n>& x) {
  Vec<decltype(value_of(x[0])), n> result;
  OSIER_UNROLL
  for (int i = 0; i < n; ++i) result[i] = value_of(x[i]);
  return result;
}

/// What a kernel is after: the value of a plain number, the derivative of a dual one.
template <class T>
OSIER_INLINE T outcome(const T& x) {
  return x;
}

template <class T>
OSIER_INLINE T outcome(const Dual<T>& x) {
  return x.slope;
}

template <class T, int n>
OSIER_INLINE auto outcome(const Vec<T, n>& x) {
  Vec<decltype(outcome(x[0])), n> result;
  OSIER_UNROLL
  for (int i = 0; i < n; ++i) result[i] = outcome(x[i]);
  return result;
}

}  // namespace osier
