#pragma once

#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// Sorts cells by recursive bisection, so that any run of them is compact in space.
void sort_in_space(const Mesh& mesh, std::vector<int>& cells);

/// A part for each cell: equal numbers of cells, little coupling between parts.
std::vector<int> partition_cells(const Mesh& mesh, int parts);

/// How few faces cut the mesh in halves.
int faces_across(const Mesh& mesh);

/// The nodes in an order of elimination that causes little fill.
std::vector<int> nested_dissection(const Mesh& mesh);

}  // namespace osier
