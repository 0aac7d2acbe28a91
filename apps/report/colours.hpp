#pragma once

#include <string>

#include "core/tensor.hpp"

namespace osier {

/// Red, green and blue up to 255, at a position from 0 to 1 on the report's scale.
Point colour_at(double position);

/// That scale between two labels, which are HTML.
std::string colour_bar(const std::string& low, const std::string& high);

}  // namespace osier
