#include "apps/case/mesh_files.hpp"

#include "core/io/encoding.hpp"
#include "core/io/gmsh.hpp"
#include "core/limits.hpp"

namespace osier {

MeshFile read_mesh_files(const Section& section) {
  auto [name, content] = section.file("file", limits::mesh_file_bytes);
  return parse_gmsh(to_utf8(std::move(content)), name);
}

}  // namespace osier
