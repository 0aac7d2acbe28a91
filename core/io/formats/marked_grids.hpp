#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/formats/mesh_draft.hpp"

namespace osier {

/// DOLFIN fills what has no marker with the largest number of its type.
inline bool is_no_marker(double marker) { return marker >= UINT32_MAX || marker == INT32_MAX; }

/// A list of cells, facets or vertices with values on them, as FEniCS writes its meshes and each of
/// their markers.
struct MarkedGrid {
  struct Run {
    const NodeOrder* order;
    size_t count;
  };

  std::string name;
  std::vector<Run> runs{};
  /// Indices of points, end to end.
  std::vector<std::int64_t> nodes{};
  /// One for each element, or none.
  std::vector<double> markers{};
  /// On its elements.
  std::vector<MeshArray> arrays{};
  /// Its cells must be in an earlier grid.
  bool adds_no_cells = false;

  size_t size() const;
};

/// Makes one mesh of grids on the draft's points. A cell that comes again is the same cell, and
/// keeps its first marker. Facets whose marker means "none" are left out.
MeshFile combine_grids(MeshDraft draft, const std::vector<MarkedGrid>& grids);

}  // namespace osier
