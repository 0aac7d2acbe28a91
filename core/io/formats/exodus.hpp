#pragma once

#include <filesystem>

#include "core/io/mesh_file.hpp"

namespace osier {

/// Blocks become regions, side sets and node sets faces, and the last step's variables arrays.
MeshFile read_exodus(const std::filesystem::path& path);

}  // namespace osier
