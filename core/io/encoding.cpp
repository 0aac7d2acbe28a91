#include "core/io/encoding.hpp"

#include <array>
#include <cstdint>

namespace osier {
namespace {

constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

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

/// Of the character that opens the text; zero if it is not UTF-8.
size_t character_length(std::string_view text) {
  const auto byte = [&](size_t k) { return std::uint32_t{static_cast<unsigned char>(text[k])}; };
  if (byte(0) < 0x80) return 1;
  const size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  if (byte(0) < 0xC0 || byte(0) > 0xF7 || length > text.size()) return 0;
  std::uint32_t code = byte(0) & 0x7F >> length;
  for (size_t k = 1; k < length; ++k) {
    if (byte(k) >> 6 != 2) return 0;
    code = code << 6 | (byte(k) & 0x3F);
  }
  constexpr std::uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  return code >= least[length] && code <= 0x10FFFF && code >> 11 != 0x1B ? length : 0;
}

}  // namespace

std::string with_plain_line_ends(std::string text) {
  size_t kept = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool ends_line = text[i] == '\r';
    if (ends_line && text[i + 1] == '\n') ++i;
    text[kept++] = ends_line ? '\n' : text[i];
  }
  text.resize(kept);
  return text;
}

size_t valid_utf8_length(std::string_view text) {
  size_t valid = 0;
  for (size_t length = 1; valid < text.size() && length > 0; valid += length) {
    length = character_length(text.substr(valid));
  }
  return valid;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const size_t length = character_length(text);
    const bool is_control = (length == 1 && (text[0] < ' ' || text[0] == '\x7F')) ||
                            (length == 2 && text.substr(0, 2) < "\u00A0");
    result += length == 0 || is_control ? "\uFFFD" : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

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

void to_base64(const unsigned char* bytes, size_t count, char* text) {
  for (const unsigned char* const last = bytes + count; bytes != last; bytes += 3) {
    const unsigned bits = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
    for (int k = 0; k < 4; ++k) *text++ = base64_digits[bits >> (18 - 6 * k) & 63];
  }
}

bool from_base64(std::string_view& text, size_t count, std::string& bytes) {
  enum : std::uint8_t { padding = 64, blank, wrong };
  static constexpr std::array<std::uint8_t, 256> values = [] {
    std::array<std::uint8_t, 256> table{};
    for (std::uint8_t& value : table) value = wrong;
    for (std::uint8_t k = 0; k < 64; ++k) table[base64_digits[k]] = k;
    table['='] = padding;
    table[' '] = table['\t'] = table['\r'] = table['\n'] = blank;
    return table;
  }();
  bytes.reserve(count + 2);
  while (bytes.size() < count) {
    unsigned bits = 0;
    int digits = 0;
    for (int taken = 0; taken < 4; text.remove_prefix(1)) {
      const unsigned value = text.empty() ? +wrong : values[static_cast<unsigned char>(text[0])];
      if (value == wrong) return false;
      if (value < padding) bits |= value << (18 - 6 * digits++);
      if (value != blank) ++taken;
    }
    for (int k = 1; k < digits; ++k) bytes += static_cast<char>(bits >> (24 - 8 * k));
  }
  return true;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

}  // namespace osier
