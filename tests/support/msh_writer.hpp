#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/io/gmsh.hpp"

namespace osier::test {

struct MshFormat {
  int version;
  bool binary;
  const char* line_end = "\n";
};

/// The bytes of a .msh file in which each node has the given tag. Blocks are entities of their own.
std::string write_msh(const MeshFile& file, const std::vector<std::uint64_t>& node_tags,
                      const MshFormat& format);

}  // namespace osier::test
