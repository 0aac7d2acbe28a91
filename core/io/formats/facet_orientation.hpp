#pragma once

#include "core/io/mesh_file.hpp"

namespace osier {

/// DOLFIN sorts each facet's vertices, so its normals point either way. If a block's lines or
/// triangles are all sorted, this turns them to agree with their neighbours. The mean normal of
/// each connected sheet then has a positive largest component.
void orient_sorted_facets(ElementBlock& block, const std::vector<Point>& points);

}  // namespace osier
