#pragma once

#include <filesystem>
#include <string>

namespace osier {

/// results/NAME, where NAME is that of the case file or, for a case.toml, of its folder.
std::filesystem::path default_output_folder(const std::filesystem::path& case_file);

/// Makes the folder, records the case in it, and removes an earlier run's results, which could
/// otherwise pass for this one's. Refuses a folder whose case.toml is the user's own.
void prepare_output_folder(const std::filesystem::path& folder, const std::string& case_as_run);

}  // namespace osier
