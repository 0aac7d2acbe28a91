#pragma once

#include <string>

// A case file as text, before and beside the TOML parser. Messages call it `name`.

namespace osier {

/// In UTF-8 with plain line ends and without comments, which may be in any code page.
std::string clean_case_text(std::string bytes, const std::string& name);

/// The parser would overflow its stack on keys or lists that nest without bound.
void check_nesting(const std::string& text, const std::string& name);

/// A sentence on a line that is not TOML, if it shows a common slip; else nothing.
std::string hint_for_line(const std::string& text, size_t line);

}  // namespace osier
