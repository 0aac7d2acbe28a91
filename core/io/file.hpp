#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace osier {

/// The whole of a file that the user named; one that cannot be read is bad input.
std::string read_file(const std::filesystem::path& path);

/// Writes under another name and renames, so that a failure leaves an earlier file whole.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

}  // namespace osier
