#pragma once

#include <string>
#include <string_view>

namespace osier {

/// Text as editors and spreadsheets save it, in UTF-8 without a byte-order mark. It may have come
/// as UTF-8 or UTF-16, with a mark or without.
std::string to_utf8(std::string bytes);

/// With \n for the line ends of Windows and of old Macs.
std::string with_plain_line_ends(std::string text);

/// The number of bytes that are valid UTF-8 before the first that is not.
size_t valid_utf8_length(std::string_view text);

/// With the replacement character for each control character and each byte that is not UTF-8, so
/// that it is safe on a terminal and in any document.
std::string printable(std::string_view text);

/// Writes four characters for every three bytes, whose number is a multiple of three.
void to_base64(const unsigned char* bytes, size_t count, char* text);

/// Decodes the front of the text until there are `count` bytes, or up to two more. Padding may come
/// anywhere. Returns false at the text's end or at a wrong character, which then opens it.
bool from_base64(std::string_view& text, size_t count, std::string& bytes);

/// Of the letters A to Z.
std::string lower_case(std::string_view text);

}  // namespace osier
