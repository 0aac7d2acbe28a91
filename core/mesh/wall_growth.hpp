#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

/// A wall to grow outward from a lumen's surface.
struct WallRequest {
  /// Opens any message.
  std::string origin;
  /// Groups of faces.
  std::vector<std::string> from;
  /// The regions that are solved on.
  std::vector<std::string> regions;
  /// Of the scaled position, and positive.
  std::function<double(const Point&)> thickness;
  /// Whether that is a part of the lumen's local radius.
  bool is_of_radius = false;
  int layers = 1;
  double scale = 1;
  bool is_axisymmetric = false;
};

/// Adds the region "wall" with the faces "wall_outer" and "wall_ends", and "wall_ends_NAME" beside
/// each cap. Its points and elements take the arrays' values under them. Cells that are neither the
/// lumen's nor solved on make way for it. Returns what the user should know.
std::vector<std::string> grow_wall(MeshFile& file, const WallRequest& request);

}  // namespace osier
