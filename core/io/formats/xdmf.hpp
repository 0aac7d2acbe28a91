#pragma once

#include <filesystem>
#include <string_view>

#include "core/io/mesh_file.hpp"

namespace osier {

bool is_xdmf(std::string_view head);

/// All unstructured grids of the file as one mesh, each at its last time.
MeshFile read_xdmf(const std::filesystem::path& path);

}  // namespace osier
