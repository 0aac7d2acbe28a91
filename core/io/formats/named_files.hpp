#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// The files of a mesh, some of which another file may have named.

namespace osier {

/// What is missing is bad input, and so are pipes and devices, which may never end.
void check_regular_file(const std::filesystem::path& path);

/// The text of a regular file, in UTF-8. It may be packed with gzip.
std::string read_text(const std::filesystem::path& path);

/// That text, if the file is large enough for the memory that its elements will take.
std::string read_xml_text(const std::filesystem::path& path);

/// The opening of the text, from the opening of the file.
std::string text_head(std::string_view head);

}  // namespace osier
