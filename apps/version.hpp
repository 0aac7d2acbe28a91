#pragma once

#include <string>

namespace osier {

/// "0.1.0"
std::string version();

/// What --version prints.
std::string build_description();

}  // namespace osier
