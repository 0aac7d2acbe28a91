#pragma once

#include <filesystem>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

/// What one file or folder holds. Its content decides the format.
MeshFile read_mesh_part(const std::filesystem::path& path);

/// Whether it would be read as a Gmsh file.
bool is_gmsh(const std::filesystem::path& path);

/// Absolute, and without dots or a slash at its end, so that its last part is its name.
std::filesystem::path plain_path(const std::filesystem::path& path);

}  // namespace osier
