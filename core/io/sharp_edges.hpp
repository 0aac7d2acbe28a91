#pragma once

#include "core/io/mesh_file.hpp"

namespace osier {

/// Adds the outer faces of a mesh, in groups that end at sharp edges and between regions. They are
/// numbered from 1 by falling area, so that a vessel's wall comes before its caps.
void group_outer_faces(MeshFile& file);

}  // namespace osier
