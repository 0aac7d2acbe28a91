#pragma once

#include "core/mesh/bounds.hpp"
#include "core/parallel/device_lists.hpp"
#include "core/parallel/vector.hpp"

namespace osier {

/// A rank's Q1 cells. A vector holds `dim` numbers for each vertex, or for each corner of each
/// cell.
struct LinearCells {
  int dim;
  int count;
  /// Cell by cell, in the order of the reference cell.
  Array<int> vertices;
  DeviceLists corners_at_vertices;
  /// The undeformed positions.
  Vector points;

  int corner_size() const { return length(vertices) * dim; }

  void copy_to_corners(const Vector& at_vertices, const Vector& at_corners) const;
  void sum_over_corners(const Vector& at_corners, const Vector& at_vertices) const;

  /// The share of the undeformed volume that belongs to each corner, `dim` times.
  Vector corner_volumes() const;
  /// For each cell.
  Vector volumes(const Vector& positions) const;
  /// Their derivatives by the positions of the corners.
  Vector volume_gradient(const Vector& positions) const;
  /// For each cell, at its Gauss points.
  Vector least_volume_ratios(const Vector& displacement) const;
  /// For each cell, the mean of some lengths at its vertices over its own longest edge.
  Vector fineness(const Vector& positions, const Vector& lengths) const;
};

/// Around each run of `group` positions.
Array<Bounds> boxes_around(int dim, const Vector& positions, int group);

}  // namespace osier
