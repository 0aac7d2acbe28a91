#pragma once

#include <filesystem>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

/// The folders of SimVascular's that a path stands for: itself, those in it, or that of which it
/// is the volume. A folder that stands for none is bad input.
std::vector<std::filesystem::path> simvascular_folders(const std::filesystem::path& path);

/// The volume, as a region with the folder's name, and a group for each file in mesh-surfaces.
MeshFile read_simvascular(const std::filesystem::path& folder);

}  // namespace osier
