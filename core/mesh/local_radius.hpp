#pragma once

#include <vector>

#include "core/mesh/skin.hpp"

namespace osier {

/// The radius of the lumen at each node of its lining, whose normals point out of it. It is that of
/// the largest ball inside that touches there, evened out over about half its length. Caps and
/// planes of symmetry, which are no part of the lining, do not confine the ball. It is infinite on
/// a part that encloses nothing, such as a plane.
std::vector<double> local_radii(const Skin& lining, bool is_axisymmetric);

}  // namespace osier
