#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

#include "core/error.hpp"

namespace osier {

/// The whole of a file that the user named; one that cannot be read or is too long is bad input.
std::string read_file(const std::filesystem::path& path, std::uint64_t most_bytes);

/// Writes under another name and renames, so that a failure leaves an earlier file whole.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// `number` is an errno, or zero if the cause is not known.
Error cannot_write(const std::filesystem::path& path, int number);

/// A file that exists already, opened for writing in place, or a folder. Failures are system
/// Errors.
class OpenFile {
 public:
  explicit OpenFile(std::filesystem::path path);
  ~OpenFile();
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  void write_at(std::int64_t offset, const void* bytes, size_t count) const;
  /// Adds all of the text or none of it.
  void append(const std::string& text) const;
  /// Waits until what was written is on the disk.
  void sync() const;
  /// Returns false if another process holds the lock, which ends with the file or the process.
  bool try_lock() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace osier
