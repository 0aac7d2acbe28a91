#include "core/io/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "core/error.hpp"
#include "core/text.hpp"

namespace osier {

std::string read_file(const std::filesystem::path& path, std::uint64_t most_bytes) {
  const auto refusal = [&](const std::string& cause) {
    return input_error(fmt::format("cannot read {}: {}.", path.string(), cause));
  };
  const auto check_size = [&](std::uint64_t size) {
    if (size > most_bytes)
      throw refusal("it exceeds the limit of " + bytes_as_text(static_cast<double>(most_bytes)));
  };
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw refusal(std::strerror(EISDIR));
  if (std::filesystem::is_character_file(path, ignored)) throw refusal("it is a device");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw refusal(std::strerror(errno));
  std::string content;
  // A pipe has no size.
  if (const auto size = std::filesystem::file_size(path, ignored); !ignored) {
    check_size(size);
    content.reserve(size);
  }
  for (char piece[1 << 16]; file.read(piece, sizeof(piece)).gcount() > 0;) {
    check_size(content.append(piece, file.gcount()).size());
  }
  if (file.bad()) throw refusal(std::strerror(errno));
  return content;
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
    throw cannot_write(path, failure.value());
  }
}

Error cannot_write(const std::filesystem::path& path, int number) {
  return system_error(fmt::format("cannot write {}: {}.", path.string(),
                                  std::strerror(number != 0 ? number : EIO)));
}

OpenFile::OpenFile(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), std::filesystem::is_directory(path_) ? O_RDONLY : O_WRONLY)) {
  if (descriptor_ < 0) throw cannot_write(path_, errno);
}

OpenFile::~OpenFile() { close(descriptor_); }

void OpenFile::write_at(std::int64_t offset, const void* bytes, size_t count) const {
  for (const char* next = static_cast<const char*>(bytes); count > 0;) {
    const ssize_t written = pwrite(descriptor_, next, count, offset);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) throw cannot_write(path_, errno);
    next += written;
    offset += written;
    count -= written;
  }
}

void OpenFile::append(const std::string& text) const {
  const off_t size = lseek(descriptor_, 0, SEEK_END);
  try {
    write_at(size, text.data(), text.size());
  } catch (const Error&) {
    std::error_code ignored;
    std::filesystem::resize_file(path_, size, ignored);
    throw;
  }
}

void OpenFile::sync() const {
  // EINVAL says that this kind of file has nothing to wait for.
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw cannot_write(path_, errno);
}

bool OpenFile::try_lock() const {
  // Some network file systems have no locks, and so no holder.
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

}  // namespace osier
