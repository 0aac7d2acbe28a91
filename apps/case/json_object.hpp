#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace osier {

/// An object of a JSON document, which must outlive it, read with messages that say where and what.
class JsonObject {
 public:
  /// `origin` opens the messages.
  JsonObject(const nlohmann::json& value, std::string origin);
  static nlohmann::json parse(const std::string& text, const std::string& name);

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;
  bool has(const std::string& key) const { return value_->contains(key); }
  /// Those that start with an underscore are comments, and left out.
  std::vector<std::string> keys() const;
  void allow_only(const std::vector<std::string>& keys) const;

  JsonObject object(const std::string& key) const;
  /// A list, or none. Messages call each by its text under `name_key`.
  std::vector<JsonObject> objects(const std::string& key, const std::string& name_key) const;
  std::string text(const std::string& key) const;
  /// One of the choices.
  std::string choice(const std::string& key, const std::vector<std::string>& choices) const;
  /// A list of texts or whole numbers, or one alone.
  std::vector<std::string> names(const std::string& key) const;
  bool is_true(const std::string& key) const { return has(key) && required(key) == true; }
  double number(const std::string& key) const;
  double number_or(const std::string& key, double fallback) const;
  double positive(const std::string& key) const;
  double not_negative(const std::string& key) const;
  /// A list, or one alone.
  std::vector<double> numbers(const std::string& key) const;

 private:
  const nlohmann::json& required(const std::string& key) const;
  std::vector<const nlohmann::json*> items(const std::string& key) const;

  const nlohmann::json* value_;
  std::string origin_;
};

}  // namespace osier
