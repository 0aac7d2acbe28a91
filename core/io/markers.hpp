#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "core/io/mesh_file.hpp"

namespace osier {

struct TypedArray : MeshArray {
  /// Whether the file stores it as integers.
  bool is_integer = false;
};

/// For a format without groups: the arrays whose numbers stand for them. A usual name wins, and
/// else the first array of integers that has few values.
struct Markers {
  /// `dims` has each element's dimension.
  Markers(const std::vector<TypedArray>& arrays, const std::vector<std::int8_t>& dims);

  /// Null where there is none.
  std::array<const TypedArray*, 4> of_dimension{};
  /// Empty unless it was a guess or a choice.
  std::string notice;
};

/// Whether it is one of the usual names.
bool is_marker_name(const std::string& name);

}  // namespace osier
