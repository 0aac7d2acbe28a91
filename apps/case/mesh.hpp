#pragma once

#include "apps/case/section.hpp"

namespace osier {

/// Reads the file that a section names, and how to scale, snap and refine it. `users` are the
/// tables that name its regions, and `boundaries` names its faces.
void read_mesh_file(const Section& section, const std::vector<Section>& users,
                    const Section& boundaries, Problem& problem, Element element = Element::split);

/// Reads the document's [mesh].
void read_mesh(const Section& root, Problem& problem);

}  // namespace osier
