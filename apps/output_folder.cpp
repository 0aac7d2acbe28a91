#include "apps/output_folder.hpp"

#include <fmt/core.h>

#include <regex>

#include "core/error.hpp"
#include "core/io/file.hpp"

namespace osier {
namespace fs = std::filesystem;

fs::path default_output_folder(const fs::path& case_file) {
  const fs::path full = fs::absolute(case_file).lexically_normal();
  return "results" / (full.stem() == "case" ? full.parent_path().filename() : full.stem());
}

void prepare_output_folder(const fs::path& folder, const std::string& case_as_run) {
  const std::string mark = "# The case as Osier ran it. The next run in this folder replaces it.\n";
  const fs::path record = folder / "case.toml";
  std::error_code failure;
  if (fs::exists(record, failure) && read_file(record).rfind(mark, 0) != 0) {
    throw input_error(fmt::format(
        "{} would be overwritten, and is not from an earlier run. Choose another folder with -o.",
        record.string()));
  }
  const bool has_earlier_run = fs::exists(record, failure);
  fs::create_directories(folder, failure);
  if (failure) {
    throw system_error(fmt::format("cannot make {}: {}.", folder.string(), failure.message()));
  }
  write_file(record, [&](std::ostream& out) { out << mark << case_as_run; });
  if (!has_earlier_run) return;
  const std::regex result(R"(summary\.json|monitors\.csv|solution\.pvd|solution(_\d+)*\.p?vtu)");
  for (const auto& entry : fs::directory_iterator(folder)) {
    if (std::regex_match(entry.path().filename().string(), result)) fs::remove(entry, failure);
  }
}

}  // namespace osier
