#pragma once

#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// Two outer faces that lie on each other, as where two parts were meshed apart.
struct Contact {
  CellFace one;
  CellFace other;
  /// Whether each node of the one coincides with a node of the other.
  bool matches;
  /// How far the other's centre is off the one, over that one's width. Polygons that stand for the
  /// same curve are a little apart.
  double gap;
};

/// Faces that match are listed once; others may come up in both orders.
std::vector<Contact> find_contacts(const Mesh& mesh);

/// Makes matching faces share their nodes. The cells keep their numbers.
void join(Mesh& mesh, const std::vector<Contact>& contacts);

}  // namespace osier
