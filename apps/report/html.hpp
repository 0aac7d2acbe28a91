#pragma once

#include <string>
#include <vector>

namespace osier {

/// Any text, as text within HTML or SVG.
std::string escaped(const std::string& text);

using Bytes = std::vector<unsigned char>;
std::string in_base64(Bytes bytes);

/// The first row is the heading. Cells are escaped here.
std::string html_table(const std::vector<std::vector<std::string>>& rows);

}  // namespace osier
