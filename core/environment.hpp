#pragma once

#include <fmt/format.h>

#include <cstdlib>
#include <optional>
#include <string_view>

#include "core/error.hpp"

namespace osier {

/// An environment variable that is 0 or 1, or unset.
inline std::optional<bool> environment_switch(const char* name) {
  const char* const text = std::getenv(name);
  if (text == nullptr || *text == 0) return std::nullopt;
  const std::string_view value = text;
  if (value == "0" || value == "1") return value == "1";
  throw input_error(fmt::format("the environment variable {} must be 0 or 1.", name));
}

}  // namespace osier
