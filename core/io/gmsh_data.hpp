#pragma once

#include <functional>

#include "core/io/mesh_file.hpp"
#include "core/io/scanner.hpp"

namespace osier {

/// A $NodeData or $ElementData of a Gmsh file.
struct GmshData {
  /// At its first line.
  Scanner in;
  bool on_elements;
};

/// Makes the file's arrays. Sections of one name fill one array, in which the last value stands.
/// The mesh serves without them, so a fault gives a notice and no arrays. `point_of` gives a tag's
/// point or -1, and `most_values` bounds the size of all arrays together.
void read_gmsh_data(std::vector<GmshData> sections,
                    const std::function<int(std::uint64_t)>& point_of, size_t most_values,
                    MeshFile& file);

}  // namespace osier
