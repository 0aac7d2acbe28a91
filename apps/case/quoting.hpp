#pragma once

#include <string>

namespace osier {

/// A string as TOML writes it.
std::string in_quotes(const std::string& text);

/// A key as it would be written in a table's header.
std::string quoted_key(const std::string& key);

}  // namespace osier
