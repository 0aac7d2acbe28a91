#pragma once

#include <string>
#include <vector>

#include "core/mesh/skin.hpp"

namespace osier {

/// By node of a lining.
struct WallOffsets {
  /// To the outer surface of the wall.
  std::vector<Point> offsets;
  /// The part of the thickness that there was room for.
  std::vector<double> fractions;
};

/// Offsets that give cells which neither fold nor overlap, and end in the planes of the caps. They
/// follow the normals where they can, else lean, and else are shortened. `origin` opens the message
/// of the input Error that says where that is not enough.
WallOffsets find_wall_offsets(const Skin& lining, const Skin& caps,
                              const std::vector<double>& thicknesses, const std::string& origin);

/// The facet of the caps that adjoins a side on the rim of the lining, or -1.
int cap_beside(const Skin& lining, const Skin& caps, const std::array<int, 2>& side);

}  // namespace osier
