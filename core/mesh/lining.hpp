#pragma once

#include <string>
#include <vector>

#include "core/io/mesh_file.hpp"
#include "core/mesh/skin.hpp"

namespace osier {

/// The faces of a file that a wall is to grow from, and what lies around them. Normals point out of
/// the lumen.
struct Lining {
  /// They are all of one order, and complete.
  std::vector<Skin::Face> faces;
  /// By face: the file's elements that are that face, and last the cell under it.
  Lists elements_under;
  /// The other outer faces, such as caps, and the groups of each.
  std::vector<Skin::Face> caps;
  Lists groups_of_caps;
  /// By element: the cells that are neither the lumen's nor in use, and the faces of those alone.
  std::vector<bool> is_left_out;
};

/// `from` names groups of faces, and `regions` the cells in use, which are the lumen where a face
/// lies between two. The file gains the points that incomplete faces lack. `origin` opens messages.
Lining find_lining(MeshFile& file, const std::vector<std::string>& from,
                   const std::vector<std::string>& regions, const std::string& origin);

}  // namespace osier
