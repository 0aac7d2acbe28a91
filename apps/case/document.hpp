#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

#include "apps/case/quoting.hpp"

namespace osier {

/// Parses a case file and applies KEY=VALUE overrides to it. Every node remembers where it is from.
toml::table load_document(const std::filesystem::path& path, std::string content,
                          const std::vector<std::string>& overrides);

/// "flap.toml:14", or the --set option that made a node.
std::string source_of(const toml::node& node);

/// On one line.
std::string value_as_toml(const toml::node& node);

}  // namespace osier
