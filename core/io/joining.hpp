#pragma once

#include <string>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

/// A run of a MeshFile's points, up to the next part's, and the elements that use them.
struct MeshPart {
  /// For messages.
  std::string name;
  size_t first_point;
};

/// Merges each part's nodes with those of earlier parts in the same places, and makes one cell of
/// those that several parts have, with all their groups. Parts with cells must come first. Nodes
/// that narrowly miss each other are bad input, and so is a part of faces that lies elsewhere.
void join_parts(MeshFile& file, const std::vector<MeshPart>& parts);

/// One mesh of several, joined so. Groups of one number, and arrays of one name, become one.
MeshFile unite(std::vector<MeshFile> files);

}  // namespace osier
