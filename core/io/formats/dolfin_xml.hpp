#pragma once

#include <filesystem>
#include <string_view>

#include "core/io/mesh_file.hpp"

namespace osier {

bool is_dolfin_xml(std::string_view head);

/// A mesh, with the markers in it and in the files that dolfin-convert puts beside it. Or any other
/// file of markers, whose mesh lies beside it.
MeshFile read_dolfin_xml(const std::filesystem::path& path);

}  // namespace osier
