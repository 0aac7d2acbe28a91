#pragma once

#include <vector>

#include "core/mesh/reference_cell.hpp"
#include "solvers/fsi/boundary.hpp"
#include "solvers/lumped/dense.hpp"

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

/// A laminar flow that enters through a surface as through the section of a long duct. Its speed u
/// vanishes on the rim, and du/dt - nu lap u is uniform. So u is the flow rate times a steady
/// profile, plus modes that carry no flow.
struct DuctFlow {
  struct Mode {
    Numbers speeds;
    /// Of -lap, and the part of the steady profile that lies along the mode.
    double eigenvalue;
    double coupling;
  };

  /// By node: the inward unit normal, and the steady speed for a flow rate of one.
  std::vector<Point> directions;
  Numbers speeds;
  /// The root mean square of that speed's gradient.
  double shear_rate = 0;
  /// Only Womersley's profile has any.
  std::vector<Mode> modes;
};

/// Without a rim the speed is uniform. A flat profile is uniform up to the nodes beside the rim.
DuctFlow developed_flow(const Surface& surface, Boundary::Profile profile);

}  // namespace osier
