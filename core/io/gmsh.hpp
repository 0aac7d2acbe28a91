#pragma once

#include "core/io/mesh_file.hpp"

namespace osier {

/// Parses version 2.2 or 4.1, text or binary. Messages call the file `name`.
MeshFile parse_gmsh(std::string_view content, const std::string& name);

}  // namespace osier
