#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/tensor.hpp"

// Pieces of error messages.

namespace osier {

/// "(0.2, 0.15)"
std::string to_text(const Point& point, int dim);

/// "inlet, outlet, walls", or "none".
std::string to_text(const std::vector<std::string>& names);

/// "1,250,000"
std::string with_commas(std::int64_t number);

/// "172 MiB", "16.6 GiB"
std::string bytes_as_text(double bytes);

/// " Did you mean "inlet"?" if a candidate is a slip of the hand away from the word, else "".
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace osier
