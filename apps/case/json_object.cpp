#include "apps/case/json_object.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/text.hpp"

namespace osier {

JsonObject::JsonObject(const nlohmann::json& value, std::string origin)
    : value_(&value), origin_(std::move(origin)) {
  if (!value.is_object()) fail("must be an object, in braces.");
}

nlohmann::json JsonObject::parse(const std::string& text, const std::string& name) try {
  return nlohmann::json::parse(text);
} catch (const nlohmann::json::exception& error) {
  // The message opens with a code in brackets, and may quote much of the file.
  const std::string cause = error.what();
  throw input_error(fmt::format("{} is not valid JSON: {}", name,
                                printable(cause.substr(cause.find(' ') + 1, 200))));
}

void JsonObject::fail(const std::string& cause) const { throw input_error(origin_ + " " + cause); }

void JsonObject::fail(const std::string& key, const std::string& cause) const {
  throw input_error(fmt::format("{}: \"{}\" {}", origin_, printable(key), cause));
}

std::vector<std::string> JsonObject::keys() const {
  std::vector<std::string> keys;
  for (const auto& item : value_->items()) {
    if (item.key().rfind('_', 0) != 0) keys.push_back(item.key());
  }
  return keys;
}

void JsonObject::allow_only(const std::vector<std::string>& keys) const {
  for (const std::string& key : this->keys()) {
    if (std::count(keys.begin(), keys.end(), key) > 0) continue;
    fail(key, fmt::format("is no key here.{}\n  Keys: {}", suggestion(key, keys), to_text(keys)));
  }
}

const nlohmann::json& JsonObject::required(const std::string& key) const {
  if (!has(key)) fail(fmt::format("needs the key \"{}\".", key));
  return value_->at(key);
}

std::vector<const nlohmann::json*> JsonObject::items(const std::string& key) const {
  const nlohmann::json& value = required(key);
  if (!value.is_array()) return {&value};
  std::vector<const nlohmann::json*> items;
  for (const nlohmann::json& item : value) items.push_back(&item);
  return items;
}

JsonObject JsonObject::object(const std::string& key) const {
  return {required(key), fmt::format("{}: {}", origin_, key)};
}

std::vector<JsonObject> JsonObject::objects(const std::string& key,
                                            const std::string& name_key) const {
  std::vector<JsonObject> objects;
  if (!has(key)) return objects;
  for (const nlohmann::json* item : items(key)) {
    const JsonObject numbered(*item, fmt::format("{}: {}[{}]", origin_, key, objects.size()));
    objects.emplace_back(
        *item, fmt::format("{}: {} \"{}\"", origin_, key, printable(numbered.text(name_key))));
  }
  return objects;
}

std::string JsonObject::text(const std::string& key) const {
  if (!required(key).is_string()) fail(key, "must be a text, in quotes.");
  return required(key).get<std::string>();
}

std::string JsonObject::choice(const std::string& key,
                               const std::vector<std::string>& choices) const {
  std::string value = text(key);
  if (std::count(choices.begin(), choices.end(), value) > 0) return value;
  fail(key, fmt::format("is \"{}\", which Osier does not have.{}\n  It has: {}", printable(value),
                        suggestion(value, choices), to_text(choices)));
}

std::vector<std::string> JsonObject::names(const std::string& key) const {
  std::vector<std::string> names;
  for (const nlohmann::json* item : items(key)) {
    if (!item->is_string() && !item->is_number_integer())
      fail(key, "must hold names or whole numbers.");
    names.push_back(item->is_string() ? item->get<std::string>() : item->dump());
  }
  return names;
}

double JsonObject::number(const std::string& key) const {
  if (!required(key).is_number()) fail(key, "must be a number.");
  return required(key).get<double>();
}

double JsonObject::number_or(const std::string& key, double fallback) const {
  return has(key) ? number(key) : fallback;
}

double JsonObject::positive(const std::string& key) const {
  if (number(key) <= 0) fail(key, "must be positive.");
  return number(key);
}

double JsonObject::not_negative(const std::string& key) const {
  if (number(key) < 0) fail(key, "must not be negative.");
  return number(key);
}

std::vector<double> JsonObject::numbers(const std::string& key) const {
  std::vector<double> numbers;
  for (const nlohmann::json* item : items(key)) {
    if (!item->is_number()) fail(key, "must be a list of numbers.");
    numbers.push_back(item->get<double>());
  }
  return numbers;
}

}  // namespace osier
