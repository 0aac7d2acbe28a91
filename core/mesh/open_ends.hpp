#pragma once

#include <vector>

#include "core/mesh/skin.hpp"

namespace osier {

/// A part of a lining's rim that goes round the lumen.
struct OpenEnd {
  std::vector<int> nodes;
  double length = 0;
};

/// Of a lining in 3D. The rest of its rim runs along the vessel, as in a plane of symmetry.
std::vector<OpenEnd> open_ends(const Skin& lining, const std::vector<double>& radii);

}  // namespace osier
