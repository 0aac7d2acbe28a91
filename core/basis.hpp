#pragma once

#include "core/inline.hpp"

// The reference cell [-1, 1]^dim. Its Q2 nodes, its 3-point Gauss rule and its children are all
// numbered lexicographically, x fastest. Face 2 a + s is the low (s = 0) or high end of axis a.

namespace osier {

constexpr int power(int base, int exponent) {
  int result = 1;
  for (int i = 0; i < exponent; ++i) result *= base;
  return result;
}

/// Position of a lexicographic index along one axis.
constexpr int digit(int index, int axis, int base = 3) { return index / power(base, axis) % base; }

/// Also the number of Gauss points.
constexpr int nodes_per_cell(int dim) { return dim == 3 ? 27 : dim == 2 ? 9 : 3; }
constexpr int nodes_per_face(int dim) { return nodes_per_cell(dim - 1); }
constexpr int faces_per_cell(int dim) { return 2 * dim; }
constexpr int children_per_cell(int dim) { return 1 << dim; }
constexpr int pressures_per_cell(int dim) { return dim + 1; }
constexpr int centre_node(int dim) { return nodes_per_cell(dim) / 2; }

/// The node at a corner, which is numbered like the child there.
constexpr int corner_node(int dim, int corner) {
  return 2 * (corner & 1) + 3 * (corner & 2) + (dim == 3 ? 18 * (corner >> 2) : 0);
}

/// The cell's number for node k of a face. The face's axes are ordered to give an outward normal.
constexpr int face_node(int dim, int face, int k) {
  const int axis = face / 2;
  const int side = face % 2;
  const bool reversed = dim == 3 ? side == 0 : side == axis;
  const int first = reversed ? 2 - k % 3 : k % 3;
  return 2 * side * power(3, axis) + first * power(3, (axis + 1) % dim) +
         k / 3 * power(3, (axis + 2) % dim);
}

constexpr int face_centre_node(int dim, int face) {
  return centre_node(dim) + (face % 2 == 0 ? -1 : 1) * (face < 2 ? 1 : face < 4 ? 3 : 9);
}

constexpr double gauss_point(int i) { return (i - 1) * 0.77459666924148337704; }

constexpr double gauss_weight(int dim, int q) {
  double weight = 1;
  for (int axis = 0; axis < dim; ++axis) weight *= digit(q, axis) == 1 ? 8.0 / 9 : 5.0 / 9;
  return weight;
}

/// The quadratic that is one at x = i - 1 and zero at the other two of -1, 0, 1.
constexpr double shape(int i, double x) { return i == 1 ? 1 - x * x : 0.5 * x * (x + (i - 1)); }
constexpr double shape_slope(int i, double x) { return i == 1 ? -2 * x : x + 0.5 * (i - 1); }

/// The first point of one of the lines along the axis whose points are `stride` apart.
constexpr int first_of_line(int line, int stride) {
  return line % stride + line / stride * 3 * stride;
}

/// From the nodes of a line to its Gauss points, or the transpose.
template <bool transposed, class Number>
OSIER_INLINE void sweep_line(Number& first, Number& second, Number& third) {
  constexpr double near = shape(0, gauss_point(0));
  constexpr double middle = shape(1, gauss_point(0));
  constexpr double far = shape(2, gauss_point(0));
  const Number low = first;
  const Number centre = second;
  const Number high = third;
  if constexpr (transposed) {
    first = near * low + far * high;
    second = centre + middle * (low + high);
    third = far * low + near * high;
  } else {  // the middle Gauss point is the middle node
    first = middle * centre + near * low + far * high;
    third = middle * centre + far * low + near * high;
  }
}

}  // namespace osier
