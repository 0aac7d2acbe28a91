#pragma once

#include <filesystem>
#include <string_view>

#include "core/io/mesh_file.hpp"

namespace osier {

bool is_abaqus(std::string_view head);

/// An input file of Abaqus or CalculiX. Element sets become regions; surfaces, node sets and sets
/// of surface elements become faces.
MeshFile read_abaqus(const std::filesystem::path& path);

}  // namespace osier
