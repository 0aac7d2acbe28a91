#pragma once

#include "kernels/immersed/links.hpp"

namespace osier {

/// Interpolation at points, each of which has one link and one slot.
struct PointLinks {
  /// Finds the cell that holds each point.
  PointLinks(const FixedCells& fixed, const Vector& positions);

  /// Divides each link among the ranks that have one for its point, given the sums of `claims`.
  void share(const Vector& sums) const;

  Links links;
  /// For each point, how good the rank's claim to it is, and that times the size of its cell. A
  /// point that lies just outside has a claim that is negligible beside that of one inside.
  Vector claims;
};

}  // namespace osier
