#include "core/io/file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

#include "core/error.hpp"

namespace osier {

std::string read_file(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool folder = std::filesystem::is_directory(path, ignored);
  const std::ifstream file(path, std::ios::binary);
  if (folder || !file) {
    throw input_error(
        fmt::format("cannot read {}: {}.", path.string(), std::strerror(folder ? EISDIR : errno)));
  }
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

void write_file(const std::filesystem::path& path,
                const std::function<void(std::ostream&)>& write) {
  const std::filesystem::path partial = path.string() + ".partial";
  std::ofstream file(partial, std::ios::binary);
  if (file) write(file);
  if (file) file.close();
  std::error_code failure;
  if (file) {
    std::filesystem::rename(partial, path, failure);
  } else {
    failure.assign(errno != 0 ? errno : EIO, std::generic_category());
  }
  if (failure) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw system_error(fmt::format("cannot write {}: {}.", path.string(), failure.message()));
  }
}

}  // namespace osier
