#pragma once

#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// Opens a slit along inner faces, which are marked by name: each side gets its own faces, and its
/// own nodes but for those at the slit's end. The cells keep their numbers.
void cut_along(Mesh& mesh, const std::vector<bool>& faces);

}  // namespace osier
