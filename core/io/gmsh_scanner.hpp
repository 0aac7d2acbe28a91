#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "core/error.hpp"

namespace osier {

/// Reads the words and numbers of a .msh file, as text or as binary, and knows where it is.
class GmshScanner {
 public:
  GmshScanner(std::string_view content, std::string name)
      : content_(content), name_(std::move(name)) {}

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
    const char* const last = found.data() + found.size();
    T value{};
    const auto [end, error] =
        std::from_chars(found.data() + (found[0] == '+' ? 1 : 0), last, value);
    if (error != std::errc() || end != last) {
      fail(fmt::format("expected {}, found {}.",
                       std::is_integral_v<T> ? "a whole number" : "a number", quote(found)));
    }
    return value;
  }

  template <class T>
  T number() {
    if (!binary_) return text<T>();
    if (content_.size() - position_ < sizeof(T)) fail("the file ends too early.");
    T value{};
    std::memcpy(&value, content_.data() + position_, sizeof(T));
    position_ += sizeof(T);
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
