#pragma once

#include "apps/survey/survey.hpp"

namespace osier {

/// What `osier mesh` prints.
std::string list_mesh(const MeshSurvey& survey);

}  // namespace osier
