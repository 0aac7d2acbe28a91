#include "core/io/encoding.hpp"

#include <cstdint>

namespace osier {
namespace {

void append_utf8(std::string& text, std::uint32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[extra] | code >> (6 * extra));
  for (int k = extra - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
}

std::string from_utf16(const std::string& bytes, bool big_endian) {
  const auto unit = [&](size_t i) {
    const auto byte = [&](size_t k) { return std::uint32_t{static_cast<unsigned char>(bytes[k])}; };
    return big_endian ? byte(i) << 8 | byte(i + 1) : byte(i + 1) << 8 | byte(i);
  };
  constexpr std::uint32_t replacement = 0xFFFD;
  std::string text;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    std::uint32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 3 < bytes.size() && unit(i + 2) >> 10 == 0x37) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    append_utf8(text, code >> 11 == 0x1B ? replacement : code);
  }
  if (bytes.size() % 2 != 0) append_utf8(text, replacement);
  return text;
}

}  // namespace

std::string to_utf8(std::string bytes) {
  const auto starts_with = [&](const char* mark) { return bytes.rfind(mark, 0) == 0; };
  if (bytes.size() >= 2) {
    const bool big_endian = starts_with("\xFE\xFF") || bytes[0] == 0;
    if (big_endian || starts_with("\xFF\xFE") || bytes[1] == 0)
      bytes = from_utf16(bytes, big_endian);
  }
  if (starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  return bytes;
}

}  // namespace osier
