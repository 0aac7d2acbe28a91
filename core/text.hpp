#pragma once

#include <string>
#include <vector>

#include "core/tensor.hpp"

// Pieces of error messages.

namespace osier {

/// "(0.2, 0.15)"
std::string to_text(const Point& point, int dim);

/// "inlet, outlet, walls", or "none".
std::string to_text(const std::vector<std::string>& names);

/// " Did you mean "inlet"?" if a candidate is a slip of the hand away from the word, else "".
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace osier
