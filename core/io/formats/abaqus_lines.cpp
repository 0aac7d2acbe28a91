#include "core/io/formats/abaqus_lines.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/io/formats/named_files.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

namespace fs = std::filesystem;

std::string_view without_margins(std::string_view text, const char* margin = " \t") {
  text.remove_prefix(std::min(text.find_first_not_of(margin), text.size()));
  return text.substr(0, text.find_last_not_of(margin) + 1);
}

/// As keywords and parameters are compared.
std::string squeezed(std::string_view text) {
  std::string word = lower_case(text);
  word.erase(std::remove_if(word.begin(), word.end(), [](char c) { return c == ' ' || c == '\t'; }),
             word.end());
  return word;
}

/// Many files end a keyword line with a comma that continues nothing.
bool continues_keyword(std::string_view line) {
  if (line.empty() || line[0] == '*') return false;
  const std::string first = squeezed(line.substr(0, line.find(',')));
  return first.find('=') != std::string::npos || first == "generate" || first == "internal";
}

}  // namespace

void RepetitionBudget::spend(std::uint64_t items) {
  if (items > left_) {
    throw input_error(fmt::format(
        "{}: its includes, sets or instances repeat far more than the file holds, like a bomb. If "
        "the mesh is real, write it without parts and assemblies.",
        name_));
  }
  left_ -= items;
}

std::string_view AbaqusLines::Source::next_line() const {
  return without_margins(
      std::string_view(text).substr(position, text.find('\n', position) - position));
}

void AbaqusLines::Source::skip_line() {
  position = std::min(text.find('\n', position), text.size() - 1) + 1;
  ++line;
}

AbaqusLines::AbaqusLines(const fs::path& path, RepetitionBudget& budget) : budget_(budget) {
  open(path);
}

void AbaqusLines::open(const fs::path& path) {
  check_regular_file(path);
  const fs::path canonical = fs::canonical(path);
  for (const Source& source : open_) {
    if (source.canonical == canonical)
      fail(fmt::format("{} includes itself, in a cycle.", printable(path.string())));
  }
  if (open_.size() == limits::nesting) fail("the includes are nested too deeply.");
  std::string text = with_plain_line_ends(read_text(path));
  constexpr int cost_of_opening = 200;
  if (seen_.insert(canonical).second) budget_.add_file(fs::file_size(path) + cost_of_opening);
  budget_.spend(text.size() / 8 + cost_of_opening);
  open_.push_back({path, canonical, std::move(text)});
}

void AbaqusLines::include(const std::string& name) {
  if (name.empty()) fail("INPUT must name a file.");
  // The solvers look in the job's folder.
  const fs::path beside_main = open_.front().path.parent_path() / name;
  std::error_code ignored;
  open(fs::exists(beside_main, ignored) ? beside_main : open_.back().path.parent_path() / name);
}

void AbaqusLines::fail(const std::string& cause) const {
  const Source& source = open_.back();
  throw input_error(fmt::format("{}:{}: {}", printable(source.path.string()), source.line, cause));
}

std::string_view AbaqusLines::peek() {
  while (true) {
    Source& source = open_.back();
    if (source.position == source.text.size()) {
      if (open_.size() == 1) return {};
      open_.pop_back();
      continue;
    }
    const std::string_view line = source.next_line();
    if (line.empty() || line.substr(0, 2) == "**") {
      source.skip_line();
    } else if (line[0] == '*' && squeezed(line.substr(0, line.find(','))) == "*include") {
      include(take_keyword().value("input"));
    } else {
      return line;
    }
  }
}

void AbaqusLines::split(std::string_view line) {
  fields.clear();
  bool is_quoted = false;
  for (size_t first = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] == '"') is_quoted = !is_quoted;
    if (end < line.size() && (is_quoted || line[end] != ',')) continue;
    fields.push_back(without_margins(line.substr(first, end - first), " \t\""));
    first = end + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

AbaqusKeyword AbaqusLines::take_keyword() {
  Source& source = open_.back();
  std::string line(source.next_line());
  source.skip_line();
  for (; line.back() == ',' && continues_keyword(source.next_line()); source.skip_line())
    line += source.next_line();
  split(line);
  AbaqusKeyword keyword{squeezed(fields[0]), {}};
  for (size_t k = 1; k < fields.size(); ++k) {
    const size_t equals = fields[k].find('=');
    keyword.parameters[squeezed(fields[k].substr(0, equals))] =
        equals == std::string::npos ? "" : without_margins(fields[k].substr(equals + 1), " \t\"");
  }
  fields.clear();
  return keyword;
}

std::optional<AbaqusKeyword> AbaqusLines::next_keyword() {
  for (std::string_view line; !(line = peek()).empty(); open_.back().skip_line()) {
    if (line[0] == '*') return take_keyword();
  }
  return std::nullopt;
}

bool AbaqusLines::next_data() {
  for (std::string_view line; !(line = peek()).empty() && line[0] != '*';) {
    open_.back().skip_line();
    split(line);
    if (!fields.empty()) return true;
  }
  return false;
}

std::int64_t AbaqusLines::whole_number(std::string_view field) const {
  const std::optional<std::int64_t> number = to_number<std::int64_t>(field);
  if (number && *number >= 0) return *number;
  fail(fmt::format("expected a whole number, not negative, and found {}.", Scanner::quote(field)));
}

double AbaqusLines::real_number(std::string_view field) const {
  if (field.empty()) return 0;
  if (const std::optional<double> number = to_number<double>(field)) return *number;
  // Fortran's 1.5D3.
  std::string word = squeezed(field);
  std::replace(word.begin(), word.end(), 'd', 'e');
  if (const std::optional<double> number = to_number<double>(word)) return *number;
  fail(fmt::format("expected a number, found {}.", Scanner::quote(field)));
}

}  // namespace osier
