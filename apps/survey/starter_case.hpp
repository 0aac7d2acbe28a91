#pragma once

#include "apps/survey/survey.hpp"

namespace osier {

/// What `osier init` prints: a commented case for the mesh, with a load gentle enough to solve.
std::string starter_case(const MeshSurvey& survey);

}  // namespace osier
