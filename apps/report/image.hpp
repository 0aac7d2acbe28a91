#pragma once

#include <string>

#include "solvers/output/picture.hpp"

namespace osier {

/// A figure with the picture as an embedded PNG, its colour scale and what it shows.
std::string to_html(const Picture& picture);

}  // namespace osier
