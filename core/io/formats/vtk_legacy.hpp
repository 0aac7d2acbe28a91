#pragma once

#include <filesystem>

#include "core/io/mesh_file.hpp"

namespace osier {

bool is_vtk_legacy(std::string_view head);

/// A .vtk file of any version up to 5.1, text or binary.
MeshFile read_vtk_legacy(const std::filesystem::path& path);

}  // namespace osier
