#include "core/io/formats/named_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/io/compression.hpp"
#include "core/io/encoding.hpp"
#include "core/io/file.hpp"
#include "core/limits.hpp"

namespace osier {

void check_regular_file(const std::filesystem::path& path) {
  std::error_code failure;
  if (std::filesystem::is_regular_file(path, failure)) return;
  throw input_error(fmt::format("cannot read {}: {}.", printable(path.string()),
                                failure ? failure.message() : "it is not a regular file"));
}

std::string read_text(const std::filesystem::path& path) {
  check_regular_file(path);
  std::string bytes = read_file(path, limits::mesh_file_bytes);
  return to_utf8(is_gzip(bytes) ? gunzip(bytes, path.string()) : std::move(bytes));
}

std::string read_xml_text(const std::filesystem::path& path) {
  constexpr int bytes_of_element = 64;
  constexpr int bytes_of_attribute = 40;
  std::string text = read_text(path);
  Allowance allowance(std::filesystem::file_size(path), path.string());
  allowance.spend(std::count(text.begin(), text.end(), '<'), bytes_of_element);
  allowance.spend(std::count(text.begin(), text.end(), '='), bytes_of_attribute);
  return text;
}

std::string text_head(std::string_view head) {
  return to_utf8(is_gzip(head) ? gunzip_head(head) : std::string(head));
}

}  // namespace osier
