#pragma once

#include <vector>

#include "core/io/vtk.hpp"

namespace osier {

/// The whole wall, on the root, in an order that does not depend on the ranks.
struct WallSurface {
  int dim = 0;
  bool is_axisymmetric = false;
  /// Undeformed.
  std::vector<Point> points{};
  /// Of triangles, or in 2D of lines, whose normals point out of the fluid.
  std::vector<int> corners{};
  std::vector<VtkField> fields{};
};

}  // namespace osier
