#pragma once

#include <vector>

#include "core/mesh/skin.hpp"

// The solids' faces toward a lumen.

namespace osier {

class Domain;

/// Those that the fluid wets.
std::vector<CellFace> wetted_solid_faces(const Domain& domain);

/// Those that curve round a hollow, whatever fills it.
std::vector<CellFace> hollow_solid_faces(const Domain& domain);

/// With normals that point into the cells.
Skin skin_under(const Mesh& mesh, const std::vector<CellFace>& faces);

}  // namespace osier
