#pragma once

#include "apps/survey/survey.hpp"

namespace osier {

/// A guess at what each group is for, from its name or else from its size and place.
struct Roles {
  enum class Region { unused, fluid, solid };
  enum class Boundary { none, inlet, outlet, slip, wall, free };

  explicit Roles(const MeshSurvey& survey);

  bool has(Region role) const { return std::count(regions.begin(), regions.end(), role) > 0; }

  /// In the order of the survey's.
  std::vector<Region> regions;
  /// The groups of faces, and last the fluid's outer faces in none of them, if there are any.
  std::vector<std::pair<const BoundarySurvey*, Boundary>> boundaries;
};

}  // namespace osier
