#include "apps/case/document.hpp"

#include <fmt/core.h>

#include <sstream>

#include "apps/case/case_text.hpp"
#include "core/error.hpp"

namespace osier {
namespace {

constexpr std::string_view option_prefix = "--set ";

/// A value that is not TOML, such as a bare word or a formula, is taken as a string.
toml::table parse_override(const std::string& option) {
  const std::string source = std::string(option_prefix) + option;
  const size_t equals = option.find('=');
  if (equals == std::string::npos) throw input_error(source + ": expected KEY=VALUE.");
  const std::string value = option.substr(equals + 1);
  // A formula needs no quotes here, and has points of its own.
  const bool may_nest = value.find_first_of("[{\n") != std::string::npos;
  check_nesting(may_nest ? option : option.substr(0, equals), "--set");
  try {
    return toml::parse(option, source);
  } catch (const toml::parse_error& error) {
    if (value.find_first_of("[{\"") == 0) {
      throw input_error(fmt::format("{}: {}.", source, error.description()));
    }
  }
  try {
    return toml::parse(option.substr(0, equals + 1) + in_quotes(value), source);
  } catch (const toml::parse_error& error) {
    throw input_error(fmt::format("{}: {}.", source, error.description()));
  }
}

void merge(toml::table& into, toml::table& from);

/// One of several [[tables]] is picked by its position, counted from 1: solid.2.density.
void merge_into_list(toml::array& list, const std::string& key, toml::table& from) {
  for (size_t i = 0; i < list.size(); ++i) {
    if (auto* chosen = from[std::to_string(i + 1)].as_table()) {
      return merge(*list[i].as_table(), *chosen);
    }
  }
  if (list.size() == 1) return merge(*list[0].as_table(), from);
  throw input_error(
      fmt::format("{0}: say which of the {1} [[{2}]] tables is meant: {2}.1 to {2}.{1}.",
                  source_of(from), list.size(), key));
}

void merge(toml::table& into, toml::table& from) {
  for (auto&& [key, node] : from) {
    toml::node* const present = into.get(key);
    const bool descends = present != nullptr && node.is_table() && !node.as_table()->is_inline();
    if (descends && present->is_table()) {
      merge(*present->as_table(), *node.as_table());
    } else if (descends && present->is_array_of_tables()) {
      merge_into_list(*present->as_array(), std::string(key.str()), *node.as_table());
    } else {
      into.insert_or_assign(key, std::move(node));
    }
  }
}

}  // namespace

toml::table load_document(const std::filesystem::path& path, std::string content,
                          const std::vector<std::string>& overrides) {
  const std::string text = clean_case_text(std::move(content), path.string());
  toml::table document;
  try {
    document = toml::parse(text, path.string());
  } catch (const toml::parse_error& error) {
    const size_t line = error.source().begin.line;
    throw input_error(fmt::format("{}:{}: {}.{}", path.string(), line, error.description(),
                                  hint_for_line(text, line)));
  }
  for (const std::string& option : overrides) {
    toml::table change = parse_override(option);
    merge(document, change);
  }
  return document;
}

std::string source_of(const toml::node& node) {
  const auto& source = node.source();
  if (!source.path) return "default";
  if (source.path->rfind(option_prefix, 0) == 0) return *source.path;
  return fmt::format("{}:{}", *source.path, source.begin.line);
}

std::string value_as_toml(const toml::node& node) {
  if (const auto* text = node.as_string()) return in_quotes(**text);
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", **real);
  if (const auto* list = node.as_array()) {
    std::string items;
    for (const toml::node& item : *list) items += (items.empty() ? "" : ", ") + value_as_toml(item);
    return '[' + items + ']';
  }
  if (const auto* table = node.as_table()) {
    std::string items;
    for (const auto& [key, item] : *table)
      items += fmt::format("{}{} = {}", items.empty() ? "" : ", ",
                           quoted_key(std::string(key.str())), value_as_toml(item));
    return "{ " + items + " }";
  }
  std::ostringstream text;
  text << toml::toml_formatter(node);
  return text.str();
}

}  // namespace osier
