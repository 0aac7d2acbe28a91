#include "apps/case/case_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <regex>
#include <sstream>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

Error error_at(const std::string& text, size_t position, const std::string& name,
               const std::string& cause) {
  const auto line = 1 + std::count(text.data(), text.data() + position, '\n');
  return input_error(fmt::format("{}:{}: {}", name, line, cause));
}

/// Just beyond the string or the comment that opens at a position, or else beyond its character.
size_t token_end(const std::string& text, size_t first) {
  const char opening = text[first];
  if (opening == '#') return std::min(text.find('\n', first), text.size());
  if (opening != '"' && opening != '\'') return first + 1;
  const std::string quotes(text.compare(first, 3, std::string(3, opening)) == 0 ? 3 : 1, opening);
  for (size_t i = first + quotes.size(); i < text.size(); ++i) {
    if (text[i] == '\n' && quotes.size() == 1) return i;
    if (text[i] == '\\' && opening == '"') {
      ++i;
    } else if (text.compare(i, quotes.size(), quotes) == 0) {
      // A long string may end on quotes of its own.
      return quotes.size() == 1 ? i + 1 : std::min(text.find_first_not_of(opening, i), text.size());
    }
  }
  return text.size();
}

}  // namespace

std::string clean_case_text(std::string bytes, const std::string& name) {
  const std::string whole = with_plain_line_ends(to_utf8(std::move(bytes)));
  std::string text;
  for (size_t i = 0, end = 0; i < whole.size(); i = end) {
    end = token_end(whole, i);
    if (whole[i] != '#') text.append(whole, i, end - i);
  }
  if (const size_t valid = valid_utf8_length(text); valid < text.size()) {
    throw error_at(text, valid, name,
                   "this line is in an unknown encoding. Save the file as UTF-8.");
  }
  check_nesting(text, name);
  return text;
}

void check_nesting(const std::string& text, const std::string& name) {
  int brackets = 0;
  int parts = 1;
  for (size_t i = 0; i < text.size(); i = token_end(text, i)) {
    const char c = text[i];
    brackets += c == '[' || c == '{' ? 1 : (c == ']' || c == '}') && brackets > 0 ? -1 : 0;
    parts = c == '=' || c == ',' || c == '\n' ? 1 : parts + (c == '.' ? 1 : 0);
    if (std::max(brackets, parts) <= limits::nesting) continue;
    throw error_at(text, i, name,
                   fmt::format("keys or brackets nest beyond the limit of {}.", limits::nesting));
  }
}

std::string hint_for_line(const std::string& text, size_t line) {
  std::istringstream lines(text);
  std::string faulty;
  while (line-- > 0) std::getline(lines, faulty);
  faulty.resize(std::min<size_t>(faulty.size(), 300));
  const std::pair<const char*, const char*> hints[] = {
      {"\u201C|\u201D|\u201E|\u2018|\u2019", "Use straight quotes, not typographic ones."},
      {"\u2212|\u2013", "Use a hyphen for the minus sign."},
      {"\u00A0|\u200B|\u202F|\uFEFF", "The line holds an unusual space; type it anew."},
      {R"(=\s*[-+]?\d+,\d)", "Write decimals with a point, and nothing between thousands."},
      {R"([=\[,]\s*[-+]?(\.\d|\d+\.(\D|$)))", "A decimal point needs a digit on both sides."},
      {R"("[^"]*\\)", "Write a path with / or in single quotes."},
      {R"(^\s*\[[^"'\]]*\w[ :,]+\w)", "Put a name with spaces or punctuation in quotes."},
      {R"(^[^=\[]*\w[^=]*$)", "Begin a title or a comment with #."},
      {R"(=[^"']*([a-zA-Z]{2}|[*/^(])[^"']*$)", "Put text and formulas in quotes."}};
  for (const auto& [pattern, hint] : hints) {
    if (std::regex_search(faulty, std::regex(pattern))) return std::string("\n  ") + hint;
  }
  return {};
}

}  // namespace osier
