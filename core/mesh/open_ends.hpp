#pragma once

#include <vector>

#include "core/mesh/skin.hpp"

namespace osier {

/// A part of a lining's rim that goes round the lumen.
struct OpenEnd {
  /// In order, with the lining on their left as seen from outside.
  std::vector<int> nodes;
  double length = 0;
};

/// Of a lining in 3D. The rest of its rim runs along the vessel, as in a plane of symmetry.
std::vector<OpenEnd> open_ends(const Skin& lining, const std::vector<double>& radii);

/// For each node of an end, how far it lies beyond the middle along the vessel. That is zero unless
/// the end is cut at a slant.
std::vector<double> slant_of(const Skin& lining, const OpenEnd& end);

}  // namespace osier
