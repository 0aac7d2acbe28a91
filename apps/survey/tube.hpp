#pragma once

#include "apps/survey/survey.hpp"

namespace osier {

/// The region that others are wrapped round, as a vessel's wall is round its lumen; or -1.
int wrapped_region(const MeshSurvey& survey, const std::vector<int>& regions);

/// The open ends of the tube that some regions make: small, flat and roundish groups, where most
/// of the surface is not flat. The largest comes first. Empty unless there are two or more.
std::vector<const BoundarySurvey*> tube_caps(const MeshSurvey& survey,
                                             const std::vector<bool>& regions);

/// Whether a group's faces lie in the planes of caps, as the ends of a vessel's wall do.
bool lies_beside_caps(const MeshSurvey& survey, const BoundarySurvey& one,
                      const std::vector<const BoundarySurvey*>& caps);

}  // namespace osier
