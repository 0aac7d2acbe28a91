#pragma once

#include "apps/case/section.hpp"
#include "core/io/mesh_file.hpp"

namespace osier {

/// What the key `file` names.
MeshFile read_mesh_files(const Section& section);

}  // namespace osier
