#pragma once

#include <vector>

#include "core/mesh/skin.hpp"

namespace osier {

/// The direction along a vessel, at each node of its lining.
struct Lengthwise {
  /// Of any length, and zero on a part of the lining that has fewer than two open ends.
  std::vector<Point> directions;
  /// One on a tube; it fades to zero at the saddle of a branch and in a blind sac.
  std::vector<double> certainties;
};

/// It is that of a potential flow over the lining, from its widest end to the others. The normals
/// must point out of the lumen, and `radii` are from `local_radii`.
Lengthwise find_lengthwise(const Skin& lining, const std::vector<double>& radii);

}  // namespace osier
