#pragma once

#include <vector>

#include "core/mesh/reference_cell.hpp"

namespace osier {

/// Faces in a space of `dim` dimensions.
struct Surface {
  int dim;
  std::vector<Point> points;
  std::vector<bool> on_rim;
  /// Face by face: its reference cell, and its nodes in that order.
  std::vector<const ReferenceCell*> faces;
  std::vector<int> face_nodes;
  /// Whether the faces of a 2D mesh are revolved about the x axis.
  bool axisymmetric = false;
};

/// The velocity at each node, up to a factor, of a laminar flow that enters through the surface as
/// through the section of a long duct: against the normal, with a speed whose Laplacian is uniform
/// and which vanishes on the rim. Without a rim the speed is uniform. A flat profile has that speed
/// up to the nodes beside the rim.
std::vector<Point> developed_flow(const Surface& surface, bool is_flat);

}  // namespace osier
