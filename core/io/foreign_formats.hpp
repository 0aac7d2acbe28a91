#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace osier {

/// What a file seems to be and what to do with it, unless it opens as a Gmsh mesh does. Several
/// programs call their meshes .msh.
std::optional<std::string> describe_foreign_format(std::string_view content);

}  // namespace osier
