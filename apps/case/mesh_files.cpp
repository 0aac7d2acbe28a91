#include "apps/case/mesh_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/io/elements.hpp"
#include "core/io/mesh_formats.hpp"
#include "core/io/read_mesh.hpp"

namespace osier {

MeshFile read_mesh_files(const Section& section) {
  const std::vector<std::filesystem::path> paths = section.paths("file");
  try {
    return read_mesh(paths);
  } catch (const Error& error) {
    // A fault within a file has its own place.
    if (std::string_view(error.what()).rfind("cannot read ", 0) != 0) throw;
    throw input_error(fmt::format("{}: {}", section.origin("file"), error.what()));
  }
}

std::optional<Element> own_element(const Section& section, const MeshFile& file) {
  const std::vector<std::filesystem::path> paths = section.paths("file");
  if (std::all_of(paths.begin(), paths.end(), is_gmsh)) return std::nullopt;
  return element_of_order(file);
}

}  // namespace osier
