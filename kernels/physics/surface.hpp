#pragma once

#include "core/tensor.hpp"

namespace osier {

/// Derivatives of a vector field along the reference axes of a face.
template <class Number, int dim>
using Tangents = Vec<Vec<Number, dim>, dim - 1>;

/// Outward normal times area, per reference area.
template <class Number, int dim>
OSIER_INLINE Vec<Number, dim> area_vector(const Vec<Vec<Number, dim>, dim - 1>& dx) {
  if constexpr (dim == 2) {
    return {{dx[0][1], -dx[0][0]}};
  } else {
    return cross(dx[0], dx[1]);
  }
}

/// What acts on an outer face at one point.
struct SurfaceLoad {
  /// On the deformed face.
  double pressure;
  /// Per undeformed area.
  Point traction;
  /// The fluid's viscosity on a do-nothing outlet, else zero.
  double outflow_viscosity;

  /// The weak form is force . v, per reference area. dX and dx are the undeformed and deformed
  /// tangents, and `load` scales pressure and traction.
  template <class Number, int dim>
  OSIER_INLINE Vec<Number, dim> force(const Vec<Vec<double, dim>, dim - 1>& dX,
                                      const Tangents<Number, dim>& dx,
                                      const Tangents<Number, dim>& du, double load) const {
    // Do-nothing asks for mu (grad u) n = p n, so the traction mu (grad u)^T n remains. Less the
    // vanishing mu (div u) n, that is -mu times the rate at which u changes the area vector, and
    // needs only derivatives along the face.
    Vec<Number, dim> area_rate;
    if constexpr (dim == 2) {
      area_rate = area_vector(du);
    } else {
      area_rate = cross(du[0], dx[1]) + cross(dx[0], du[1]);
    }
    auto result = (load * pressure) * area_vector(dx) + outflow_viscosity * area_rate;
    const auto undeformed = area_vector(dX);
    const double area = sqrt(dot(undeformed, undeformed));
    for (int i = 0; i < dim; ++i) result[i] = result[i] - load * area * traction[i];
    return result;
  }
};

}  // namespace osier
