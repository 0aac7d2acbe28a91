#pragma once

#include <filesystem>

#include "core/io/mesh_file.hpp"

namespace osier {

bool is_vtk_xml(std::string_view head);

/// A .vtu or .vtp file, or a .pvtu or .pvtp file with those that it names.
MeshFile read_vtk_xml(const std::filesystem::path& path);

}  // namespace osier
