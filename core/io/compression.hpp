#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace osier {

/// The memory that a compressed file's content may take, so that a small file cannot fill the
/// machine: 128 MiB, and 200 times the file's size.
class Allowance {
 public:
  /// Messages call the file `name`.
  Allowance(std::uint64_t file_bytes, std::string name);

  /// Call it before allocating that many items. More than is left is bad input.
  void spend(std::uint64_t count, std::uint64_t bytes_each = 1);

 private:
  std::uint64_t file_bytes_;
  std::uint64_t left_;
  std::string name_;
};

bool is_gzip(std::string_view head);

/// Within the file's Allowance. Damaged data are bad input.
std::string gunzip(std::string_view packed, const std::string& name);

/// As much as can be unpacked from the opening bytes of a gzip file, up to 16 KiB.
std::string gunzip_head(std::string_view head);

/// Each returns false unless the stream is whole and unpacks to exactly `size` bytes.
bool unpack_zlib(std::string_view packed, char* bytes, size_t size);
bool unpack_lz4(std::string_view packed, char* bytes, size_t size);
bool unpack_xz(std::string_view packed, char* bytes, size_t size);

}  // namespace osier
