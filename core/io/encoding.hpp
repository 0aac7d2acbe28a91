#pragma once

#include <string>

namespace osier {

/// Text as editors and spreadsheets save it, in UTF-8 without a byte-order mark. It may have come
/// as UTF-8 or UTF-16, with a mark or without.
std::string to_utf8(std::string bytes);

}  // namespace osier
