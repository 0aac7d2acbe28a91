#pragma once

#include <cstdint>
#include <filesystem>
#include <list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace osier {

/// Includes, sets of sets and instances all repeat what is written once. This bounds the items
/// that they make by the size of the files.
class RepetitionBudget {
 public:
  explicit RepetitionBudget(std::string name) : name_(std::move(name)) {}
  void add_file(std::uint64_t bytes) { left_ += 10 * bytes; }
  void spend(std::uint64_t items);

 private:
  std::string name_;
  std::uint64_t left_ = 4'000'000;
};

struct AbaqusKeyword {
  /// In lower case, without blanks; the parameters' names too.
  std::string name;
  std::map<std::string, std::string> parameters;

  bool has(const char* parameter) const { return parameters.count(parameter) > 0; }
  /// Empty if it is not given.
  std::string value(const char* parameter) const {
    return has(parameter) ? parameters.at(parameter) : "";
  }
};

/// The keyword lines and data lines of an input file and of those that it includes.
class AbaqusLines {
 public:
  AbaqusLines(const std::filesystem::path& path, RepetitionBudget& budget);

  /// Passes over data lines. None at the end.
  std::optional<AbaqusKeyword> next_keyword();
  /// Reads a data line into `fields`. Returns false at a keyword or at the end.
  bool next_data();
  /// Its lines come next.
  void include(const std::string& name);

  [[noreturn]] void fail(const std::string& cause) const;
  std::int64_t whole_number(std::string_view field) const;
  /// Zero if it is blank.
  double real_number(std::string_view field) const;

  /// Without blanks or quotes around them, and without empty ones at the end.
  std::vector<std::string_view> fields;

 private:
  struct Source {
    std::filesystem::path path;
    std::filesystem::path canonical;
    std::string text;
    size_t position = 0;
    size_t line = 0;

    std::string_view next_line() const;
    void skip_line();
  };

  void open(const std::filesystem::path& path);
  /// Of any file, passing over comments and following *INCLUDE. Empty at the end.
  std::string_view peek();
  AbaqusKeyword take_keyword();
  void split(std::string_view line);

  RepetitionBudget& budget_;
  /// The main file first.
  std::list<Source> open_;
  std::set<std::filesystem::path> seen_;
};

}  // namespace osier
