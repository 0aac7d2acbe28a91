#pragma once

#include "core/io/formats/marked_grids.hpp"

// What DOLFIN's XML and HDF5 files share.

namespace osier {

/// A vertex, a line, a triangle or a tetrahedron.
const NodeOrder& simplex_order(size_t dim);

/// Adds to a grid the part of a simplex that DOLFIN calls by this local number. It is a vertex, a
/// facet or the whole. Returns false if there is no such part.
bool add_local_entity(MarkedGrid& grid, const MarkedGrid& cells, std::uint64_t cell,
                      std::uint64_t local);

/// Whole numbers become markers, and others an array. Those of cells become both.
void set_entity_values(MarkedGrid& grid, std::vector<double> values, bool are_whole, int mesh_dim);

}  // namespace osier
