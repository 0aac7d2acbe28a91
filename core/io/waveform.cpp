#include "core/io/waveform.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <optional>
#include <regex>

#include "core/error.hpp"
#include "core/io/encoding.hpp"

namespace osier {
namespace {

using Cells = std::vector<std::string>;

bool contains(const std::string& text, char c) { return text.find(c) != std::string::npos; }

void replace_all(std::string& text, const std::string& from, const std::string& to) {
  std::string result;
  size_t done = 0;
  for (size_t i = 0; (i = text.find(from, done)) != std::string::npos; done = i + from.size()) {
    result.append(text, done, i - done).append(to);
  }
  text = result.append(text, done);
}

/// Without quotes, blanks and the empty cells that spreadsheets leave around a table.
Cells split(const std::string& line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) {
    cell.erase(cell.find_last_not_of(" \t") + 1);
    cell.erase(0, cell.find_first_not_of(" \t"));
  }
  cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
  return cells;
}

std::optional<double> cell_value(std::string cell) {
  if (cell.back() == ',' || cell.front() == ',') return std::nullopt;
  std::replace(cell.begin(), cell.end(), ',', '.');
  const char* const last = cell.data() + cell.size();
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data() + (cell[0] == '+' ? 1 : 0), last, value);
  if (error != std::errc() || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

bool is_number(const std::string& cell) { return cell_value(cell).has_value(); }

bool starts_like_number(const std::string& cell) {
  const size_t first = cell.find_first_not_of("+-.");
  return first != std::string::npos && std::isdigit(static_cast<unsigned char>(cell[first])) != 0;
}

/// Words may follow the time and the value.
Cells without_remark(Cells cells) {
  if (cells.size() > 2 && is_number(cells[0]) && is_number(cells[1]) &&
      !starts_like_number(cells[2]))
    cells.resize(2);
  return cells;
}

Cells cells_of(const std::string& line) {
  if (contains(line, ';')) return without_remark(split(line, ';'));
  for (const char blank : {'\t', ' '}) {
    Cells cells = without_remark(split(line, blank));
    if (cells.size() > 1 && std::all_of(cells.begin(), cells.end(), is_number)) return cells;
  }
  const char separator = contains(line, ',') ? ',' : contains(line, '\t') ? '\t' : ' ';
  return without_remark(split(line, separator));
}

/// Numbers may stand in a title too, such as a year.
bool is_title(const std::string& line, const Cells& cells) {
  static const std::regex with_unit(R"([-+]?[\d.]{1,30} ?[a-zA-Z].{0,20})");
  const auto has_unit = [](const std::string& cell) { return std::regex_match(cell, with_unit); };
  if (cells.size() == 2 && has_unit(cells[0]) && has_unit(cells[1])) return false;
  if (line.find_first_of(",;\t") != std::string::npos)
    return std::none_of(cells.begin(), cells.end(), is_number);
  const std::optional<double> first = cell_value(cells[0]);
  if (!first) return true;
  return cells.size() > 2 ? !is_number(cells[1])
                          : cells.size() == 2 && *first != 0 && *first == std::round(*first);
}

/// What a spreadsheet writes in place of a value, if a comment is that.
std::optional<std::string> spreadsheet_error(const std::string& comment) {
  static const std::regex error(R"(^#(N/A|NV|N/D|N/B|#+$|[A-Z/0]+[!?])(?=[\s,;"]|$))");
  std::smatch found;
  const std::string start = comment.substr(0, 40);
  return std::regex_search(start, found, error) ? std::optional(found.str()) : std::nullopt;
}

/// Such as 1,250, which is one and a quarter in some countries and over a thousand in others.
bool may_group_digits(const std::string& cell) {
  const size_t first = cell.find_first_not_of("+-");
  const size_t comma = cell.find(',');
  return cell[first] != '0' && comma - first <= 3 && cell.size() - comma == 4 &&
         cell.find_first_of("eE") == std::string::npos;
}

class TableParser {
 public:
  explicit TableParser(const std::string& name)
      : name_(name), may_have_counts_(std::filesystem::path(name).extension() == ".flow") {}

  void read_line(const std::string& line) {
    ++line_;
    const size_t comment = std::min(line.find('#'), line.size());
    const std::string data = line.substr(0, comment);
    const Cells cells = cells_of(data);
    if (const auto error =
            cells.size() < 2 ? spreadsheet_error(line.substr(comment)) : std::nullopt) {
      // A row of hashes alone is a rule between comments.
      if (!cells.empty() || (*error)[1] != '#') {
        fail(fmt::format(
            "a value is missing: a spreadsheet has left {} here. Fill it in or delete the row.",
            printable(*error)));
      }
    }
    if (cells.empty() || (table_.times.empty() && is_title(data, cells))) return;
    for (size_t i = 0; i < cells.size(); ++i) {
      if (!is_number(cells[i])) fail(fmt::format("column {} is not a finite number.", i + 1));
      has_points_ = has_points_ || contains(cells[i], '.');
      if (!contains(cells[i], ',')) continue;
      comma_line_ = line_;
      commas_are_decimal_ = commas_are_decimal_ || !may_group_digits(cells[i]);
    }
    if (cells.size() != 2) {
      fail(
          fmt::format("expected a time and a value, found {} column(s). With decimal commas, "
                      "separate the columns by semicolons or tabs.",
                      cells.size()));
    }
    const double time = cell_value(cells[0]).value_or(0);
    if (table_.times.size() == 1 && may_have_counts_ && !(time > table_.times[0])) {
      announced_rows_ = table_.times[0];
      may_have_counts_ = false;
      table_ = {};
    }
    if (!table_.times.empty() && !(time > table_.times.back())) {
      fail(fmt::format("times must rise, but {} follows {}.", time, table_.times.back()));
    }
    table_.times.push_back(time);
    table_.values.push_back(cell_value(cells[1]).value_or(0));
  }

  Waveform finish() && {
    if (comma_line_ > 0 && (has_points_ || !commas_are_decimal_)) {
      line_ = comma_line_;
      fail(
          "a comma in a number may mark decimals or thousands here. Write decimal points, and "
          "nothing between thousands.");
    }
    if (table_.times.size() < 2) {
      throw input_error(name_ + ": a table needs at least two rows of a time and a value.");
    }
    if (announced_rows_ && *announced_rows_ != static_cast<double>(table_.times.size())) {
      throw input_error(fmt::format("{}: the first row announces {} rows, and {} follow.", name_,
                                    *announced_rows_, table_.times.size()));
    }
    return std::move(table_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw input_error(fmt::format("{}:{}: {}", name_, line_, cause));
  }

  const std::string& name_;
  /// A .flow file may open with the number of its rows and of its Fourier modes.
  bool may_have_counts_;
  std::optional<double> announced_rows_;
  Waveform table_;
  size_t line_ = 0;
  size_t comma_line_ = 0;
  bool has_points_ = false;
  bool commas_are_decimal_ = false;
};

}  // namespace

double Waveform::at(double time, double period) const {
  time -= period * std::floor((time - times.front()) / period);
  const size_t next = std::upper_bound(times.begin() + 1, times.end(), time) - times.begin();
  const double start = times[next - 1];
  const double end = next < times.size() ? times[next] : times.front() + period;
  const double share = end > start ? (time - start) / (end - start) : 0;
  return (1 - share) * values[next - 1] + share * values[next % values.size()];
}

Waveform parse_waveform(const std::string& bytes, const std::string& name) {
  std::string text = with_plain_line_ends(to_utf8(bytes));
  replace_all(text, "\u2212", "-");
  replace_all(text, "\u00A0", " ");
  TableParser parser(name);
  for (size_t begin = 0; begin < text.size();) {
    const size_t end = std::min(text.find('\n', begin), text.size());
    parser.read_line(text.substr(begin, end - begin));
    begin = end + 1;
  }
  return std::move(parser).finish();
}

}  // namespace osier
