#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/error.hpp"

namespace osier {

/// If the whole word is one.
template <class T>
std::optional<T> to_number(std::string_view word) {
  if (!word.empty() && word[0] == '+') word.remove_prefix(1);
  const char* const last = word.data() + word.size();
  T value{};
  const auto [end, error] = std::from_chars(word.data(), last, value);
  return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

/// Reads the words and numbers of a file, as text or as binary, and knows where it is.
class Scanner {
 public:
  Scanner(std::string_view content, std::string name) : content_(content), name_(std::move(name)) {}

  void set_binary(bool binary) { binary_ = binary; }
  bool binary() const { return binary_; }

  [[noreturn]] void fail(const std::string& cause) const {
    if (binary_) throw input_error(fmt::format("{}: at byte {}: {}", name_, position_, cause));
    const auto line = 1 + std::count(content_.begin(), content_.begin() + position_, '\n');
    throw input_error(fmt::format("{}:{}: {}", name_, line, cause));
  }

  bool at_end() {
    while (position_ < content_.size() && is_blank(content_[position_])) ++position_;
    return position_ == content_.size();
  }

  std::string_view word() {
    if (at_end()) fail("the file ends too early.");
    size_t end = position_;
    while (end < content_.size() && !is_blank(content_[end])) ++end;
    return take_until(end);
  }

  std::string_view rest_of_line() {
    const auto line = take_until(content_.find('\n', position_));
    position_ = std::min(position_ + 1, content_.size());
    return line;
  }

  void expect(const std::string& expected) {
    const auto found = word();
    if (found != expected)
      fail(fmt::format("expected {}, found {}.", quote(expected), quote(found)));
  }

  void skip_to(const std::string& marker) {
    const size_t found = content_.find(marker, position_);
    if (found == std::string_view::npos) fail(fmt::format("{} is missing.", quote(marker)));
    position_ = found;
  }

  /// A number that is text in both kinds of file.
  template <class T>
  T text() {
    const auto found = word();
    if (const std::optional<T> value = to_number<T>(found)) return *value;
    fail(fmt::format("expected {}, found {}.",
                     std::is_integral_v<T> ? "a whole number" : "a number", quote(found)));
  }

  /// The next word, which is left to be read. Empty at the end.
  std::string_view peek() {
    const size_t start = position_;
    const std::string_view found = at_end() ? "" : word();
    position_ = start;
    return found;
  }

  std::string_view bytes(size_t count) {
    if (content_.size() - position_ < count) fail("the file ends too early.");
    return take_until(position_ + count);
  }

  template <class T>
  T number() {
    if (!binary_) return text<T>();
    T value{};
    std::memcpy(&value, bytes(sizeof(T)).data(), sizeof(T));
    return value;
  }

  /// Passes a count only if the file is long enough to hold that many items.
  size_t plausible(size_t count) const {
    if (count > content_.size() - position_) {
      fail(fmt::format("the file is too short for the {} items announced here.", count));
    }
    return count;
  }

  /// A short, printable form of whatever was found.
  static std::string quote(std::string_view found) {
    std::string shown(found.substr(0, 30));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
    return '"' + shown + '"';
  }

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

  std::string_view take_until(size_t end) {
    const size_t begin = std::exchange(position_, std::min(end, content_.size()));
    return content_.substr(begin, position_ - begin);
  }

  std::string_view content_;
  std::string name_;
  size_t position_ = 0;
  bool binary_ = false;
};

}  // namespace osier
