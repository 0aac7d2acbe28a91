#pragma once

#include <filesystem>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

/// The one mesh that these files and folders make. Unless it is a single Gmsh file, which is left
/// as it is, every cell is then in a region, and some faces are in groups.
MeshFile read_mesh(const std::vector<std::filesystem::path>& paths);

}  // namespace osier
