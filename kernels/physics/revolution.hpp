#pragma once

#include <type_traits>

#include "core/tensor.hpp"
#include "kernels/physics/terms.hpp"

namespace osier {

// A 2D cell that is revolved about the x axis is a 3D cell whose third reference coordinate is the
// angle. Along that a vector turns at the rate of its radial part, y. So the laws need not know of
// axisymmetry: they get tensors of `space` = 3 dimensions from fields of `dim` = 2. Where the two
// are equal, these functions change nothing.

/// What a Gauss point's weight is multiplied by.
template <int dim, int space>
inline constexpr double revolved_angle = space > dim ? 2 * 3.14159265358979323846 : 1;

/// The reference gradient of a vector field, given that within the mesh and the field's value.
template <int space, class T, int dim>
OSIER_INLINE Tensor<T, space> revolved(const Tensor<T, dim>& gradient,
                                       [[maybe_unused]] const Vec<T, dim>& value) {
  Tensor<T, space> whole = resized<space>(gradient);
  if constexpr (space > dim) whole[2][2] = value[1];
  return whole;
}

/// The transpose of that: pulled-back terms, for the mesh's test functions.
template <int dim, class T, int space>
OSIER_INLINE Terms<T, dim> in_section(const Terms<T, space>& terms) {
  Terms<T, dim> part{resized<dim>(terms.force), resized<dim>(terms.stress)};
  if constexpr (space > dim) part.force[1] += terms.stress[2][2];
  return part;
}

/// Calls `body` with `dim` and `space` as constants.
template <class Body>
void with_dimensions(int dim, bool axisymmetric, const Body& body) {
  using Two = std::integral_constant<int, 2>;
  using Three = std::integral_constant<int, 3>;
  if (dim == 3) return body(Three{}, Three{});
  axisymmetric ? body(Two{}, Three{}) : body(Two{}, Two{});
}

}  // namespace osier
