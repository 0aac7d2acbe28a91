#pragma once

#include "apps/case/section.hpp"
#include "core/io/mesh_file.hpp"

namespace osier {

/// What the key `file` names.
MeshFile read_mesh_files(const Section& section);

/// The default element for what was read: that of its cells' order. None if all files are Gmsh's.
std::optional<Element> own_element(const Section& section, const MeshFile& file);

}  // namespace osier
