#pragma once

#include <filesystem>

#include "core/io/mesh_file.hpp"

namespace osier {

/// A mesh with its mesh functions and value collections, under any names.
MeshFile read_dolfin_hdf5(const std::filesystem::path& path);

}  // namespace osier
