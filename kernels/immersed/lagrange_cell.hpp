#pragma once

#include "core/basis.hpp"
#include "core/mesh/bounds.hpp"
#include "core/parallel/vector.hpp"

// Q1 and Q2 cells at arbitrary points, one cell at a time.

namespace osier {

template <int dim>
using Coordinates = Vec<double, dim>;

template <int dim>
OSIER_INLINE Coordinates<dim> load_at(const Vector& nodal, int node) {
  Coordinates<dim> value;
  for (int axis = 0; axis < dim; ++axis) value[axis] = nodal(node * dim + axis);
  return value;
}

template <int dim>
OSIER_INLINE void store_at(const Vector& nodal, int node, const Coordinates<dim>& value) {
  for (int axis = 0; axis < dim; ++axis) nodal(node * dim + axis) = value[axis];
}

template <int dim>
OSIER_INLINE double max_norm(const Coordinates<dim>& x) {
  double largest = 0;
  for (int axis = 0; axis < dim; ++axis)
    largest = fabs(x[axis]) > largest ? fabs(x[axis]) : largest;
  return largest;
}

template <int dim>
OSIER_INLINE Coordinates<dim> clamped(Coordinates<dim> x, double bound) {
  for (double& value : x.entries) value = value > bound ? bound : value < -bound ? -bound : value;
  return x;
}

template <int dim, int count>
OSIER_INLINE Bounds box_around(const Vec<Coordinates<dim>, count>& points) {
  Bounds box;
  for (int k = 0; k < count; ++k) {
    Point point{};
    for (int axis = 0; axis < dim; ++axis) point[axis] = points[k][axis];
    box.add(point);
  }
  return box;
}

/// The shape functions at one reference point.
template <int dim, int degree>
class LagrangeShapes {
 public:
  static constexpr int count = power(degree + 1, dim);

  OSIER_INLINE explicit LagrangeShapes(const Coordinates<dim>& at) {
    OSIER_UNROLL
    for (int axis = 0; axis < dim; ++axis) {
      OSIER_UNROLL
      for (int i = 0; i <= degree; ++i) {
        values_[axis][i] = degree == 2 ? shape(i, at[axis]) : 0.5 + (i - 0.5) * at[axis];
        slopes_[axis][i] = degree == 2 ? shape_slope(i, at[axis]) : i - 0.5;
      }
    }
  }

  OSIER_INLINE double value(int k) const { return product(k, -1); }

  OSIER_INLINE Coordinates<dim> gradient(int k) const {
    Coordinates<dim> result;
    OSIER_UNROLL
    for (int axis = 0; axis < dim; ++axis) result[axis] = product(k, axis);
    return result;
  }

 private:
  OSIER_INLINE double product(int k, int differentiated) const {
    double result = 1;
    OSIER_UNROLL
    for (int axis = 0; axis < dim; ++axis, k /= degree + 1) {
      result *= (axis == differentiated ? slopes_ : values_)[axis][k % (degree + 1)];
    }
    return result;
  }

  double values_[dim][degree + 1];
  double slopes_[dim][degree + 1];
};

/// A vector field on one cell.
template <int dim, int degree>
struct LagrangeField {
  using Shapes = LagrangeShapes<dim, degree>;

  Vec<Coordinates<dim>, Shapes::count> values;

  OSIER_INLINE static LagrangeField of(const Vector& nodal, const Array<int>& nodes, int cell) {
    LagrangeField field;
    for (int k = 0; k < Shapes::count; ++k) {
      field.values[k] = load_at<dim>(nodal, nodes(cell * Shapes::count + k));
    }
    return field;
  }

  OSIER_INLINE Coordinates<dim> value(const Shapes& shapes) const {
    Coordinates<dim> sum{};
    OSIER_UNROLL
    for (int k = 0; k < Shapes::count; ++k) sum += shapes.value(k) * values[k];
    return sum;
  }

  OSIER_INLINE Tensor<double, dim> gradient(const Shapes& shapes) const {
    Tensor<double, dim> sum{};
    OSIER_UNROLL
    for (int k = 0; k < Shapes::count; ++k) sum += outer(values[k], shapes.gradient(k));
    return sum;
  }

  /// Moves `reference` to where the field has the given value. Fails far outside the cell.
  OSIER_INLINE bool invert(const Coordinates<dim>& wanted, Coordinates<dim>& reference) const {
    constexpr int most_iterations = 20;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const Shapes shapes(reference);
      const auto step = inverse(gradient(shapes)) * (wanted - value(shapes));
      // Far outside the cell the map may fold over.
      reference = clamped(reference + step, 2);
      // What is left is of the order of the step's square.
      if (dot(step, step) < 1e-13) return true;
    }
    return false;
  }
};

/// Point q of the rule with two points an axis, whose weights are one.
template <int dim>
OSIER_INLINE Coordinates<dim> two_point_gauss(int q) {
  Coordinates<dim> point;
  for (int axis = 0; axis < dim; ++axis) point[axis] = ((q >> axis & 1) - 0.5) * 1.1547005383792515;
  return point;
}

}  // namespace osier
