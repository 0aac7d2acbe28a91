#include "apps/case/section.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/io/file.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace osier {

Section::Section(toml::table& table, std::string name, CaseContext& context)
    : table_(table), name_(std::move(name)), context_(context) {}

std::string Section::origin() const {
  if (name_.empty()) return *table_.source().path;
  return fmt::format("{}: [{}]", source_of(table_), name_);
}

std::string Section::origin(const std::string& key) const {
  return fmt::format("{}: {}", source_of(required(key)), child_name(key));
}

std::string Section::child_name(const std::string& key) const {
  return (name_.empty() ? "" : name_ + ".") + quoted_key(key);
}

void Section::fail(const std::string& cause) const {
  throw input_error(fmt::format("{} {}", origin(), cause));
}

void Section::fail(const std::string& key, const std::string& cause) const {
  throw input_error(fmt::format("{} {}", origin(key), cause));
}

void Section::allow_only(const std::vector<std::string>& allowed) const {
  for (const std::string& key : keys()) {
    if (std::find(allowed.begin(), allowed.end(), key) != allowed.end()) continue;
    fail(key, fmt::format("is not a known key.{}\n  Keys here: {}", suggestion(key, allowed),
                          to_text(allowed)));
  }
}

std::vector<std::string> Section::keys() const {
  if (table_.size() > limits::table_entries) {
    fail(fmt::format("exceeds the limit of {} entries.", with_commas(limits::table_entries)));
  }
  std::vector<std::string> keys;
  for (const auto& entry : table_) keys.emplace_back(entry.first.str());
  const auto place = [&](const std::string& key) {
    const auto& source = table_.get(key)->source();
    return std::tuple(source.path != table_.source().path, source.begin.line, source.begin.column);
  };
  std::stable_sort(keys.begin(), keys.end(), [&](auto& a, auto& b) { return place(a) < place(b); });
  return keys;
}

Section::File Section::file(const std::string& key, std::uint64_t most_bytes) const {
  const std::filesystem::path path = context_.folder / text(key);
  File result{path.string(), {}};
  try {
    result.content = read_file(path, most_bytes);
  } catch (const Error& error) {
    throw input_error(fmt::format("{}: {}", origin(key), error.what()));
  }
  table_[key].ref<std::string>() = std::filesystem::absolute(path).string();
  return result;
}

std::vector<std::filesystem::path> Section::paths(const std::string& key) const {
  std::vector<std::filesystem::path> paths;
  const auto add = [&](toml::node& node) {
    if (!node.is_string()) fail(key, "must be text in quotes, or a list of such.");
    std::string& text = node.ref<std::string>();
    text = std::filesystem::absolute(paths.emplace_back(context_.folder / text)).string();
  };
  if (auto* list = required(key).as_array()) {
    if (list->empty()) fail(key, "must name at least one file.");
    for (toml::node& item : *list) add(item);
  } else {
    add(required(key));
  }
  return paths;
}

toml::node& Section::required(const std::string& key) const {
  toml::node* const node = table_.get(key);
  if (node == nullptr) fail(fmt::format("needs the key \"{}\".", key));
  return *node;
}

Section Section::table(const std::string& key) const {
  table_.insert(key, toml::table());
  toml::table* const child = table_[key].as_table();
  if (child == nullptr) fail(key, fmt::format("must be a table: write [{}].", child_name(key)));
  return {*child, child_name(key), context_};
}

std::vector<Section> Section::tables(const std::string& key) const {
  if (!has(key)) return {};
  if (!required(key).is_array_of_tables()) return {table(key)};
  std::vector<Section> list;
  for (toml::node& item : *table_[key].as_array()) {
    list.emplace_back(*item.as_table(), child_name(key), context_);
  }
  return list;
}

double Section::to_number(const std::string& key, const toml::node& node) const {
  if (const auto* text = node.as_string())
    return evaluate_formula(checked(key, **text), context_.constants, origin(key));
  if (const auto* whole = node.as_integer()) return static_cast<double>(**whole);
  if (!node.is_floating_point()) fail(key, "must be a number, or a formula in quotes.");
  const double value = **node.as_floating_point();
  if (!std::isfinite(value)) fail(key, "must be finite.");
  return value;
}

double Section::number(const std::string& key) const { return to_number(key, required(key)); }

double Section::positive(const std::string& key) const {
  const double value = number(key);
  if (value <= 0) fail(key, fmt::format("must be positive, not {:g}.", value));
  return value;
}

double Section::within(const std::string& key, double least, double most) const {
  const double value = number(key);
  if (value >= least && value <= most) return value;
  fail(key, std::isinf(most)
                ? fmt::format("must be at least {:g}, not {:g}.", least, value)
                : fmt::format("must be from {:g} to {:g}, not {:g}.", least, most, value));
}

bool Section::flag(const std::string& key) const {
  if (!required(key).is_boolean()) fail(key, "must be true or false.");
  return **required(key).as_boolean();
}

int Section::integer(const std::string& key, int least, int most) const {
  const double value = number(key);
  if (value != std::floor(value) || value < least || value > most) {
    fail(key, fmt::format("must be a whole number from {} to {}, not {:g}.", least, most, value));
  }
  return static_cast<int>(value);
}

std::string Section::text(const std::string& key) const {
  if (!required(key).is_string()) fail(key, "must be text in quotes.");
  return **required(key).as_string();
}

std::optional<std::string> Section::formula(const std::string& key) const {
  return required(key).value_exact<std::string>();
}

size_t Section::choice(const std::string& key, const std::vector<std::string>& choices) const {
  const std::string value = text(key);
  const auto found = std::find(choices.begin(), choices.end(), value);
  if (found == choices.end()) {
    fail(key, fmt::format("cannot be \"{}\".{}\n  Choices: {}", value, suggestion(value, choices),
                          to_text(choices)));
  }
  return found - choices.begin();
}

std::vector<std::string> Section::groups(const std::string& key) const {
  std::vector<std::string> names;
  const auto add = [&](const toml::node& node) {
    if (const auto* number = node.as_integer()) return names.push_back(std::to_string(**number));
    if (!node.is_string()) fail(key, "must be a group's name or number, or a list of them.");
    names.push_back(**node.as_string());
  };
  if (const auto* list = required(key).as_array()) {
    if (list->empty()) fail(key, "must name at least one group.");
    for (const toml::node& item : *list) add(item);
  } else {
    add(required(key));
  }
  return names;
}

toml::array& Section::components(const std::string& key, toml::node& node, int dim) const {
  auto* const list = node.as_array();
  if (list == nullptr || static_cast<int>(list->size()) != dim) {
    fail(key, fmt::format("must be a list of {0} values, since the mesh is {0}D.", dim));
  }
  return *list;
}

Point Section::point(const std::string& key, int dim) const {
  Point values{};
  int axis = 0;
  for (const toml::node& item : components(key, required(key), dim))
    values[axis++] = to_number(key, item);
  return values;
}

const std::string& Section::checked(const std::string& key, const std::string& formula) const {
  if (const auto doubt = doubt_about(formula)) {
    const std::string notice =
        fmt::format("{}: the formula \"{}\" {}", origin(key), formula, *doubt);
    std::vector<std::string>& notices = context_.notices;
    if (std::count(notices.begin(), notices.end(), notice) == 0) notices.push_back(notice);
  }
  return formula;
}

std::string Section::to_toml() const {
  std::string values;
  std::string children;
  for (const std::string& key : keys()) {
    const toml::node& node = required(key);
    if (!node.is_table() && !node.is_array_of_tables()) {
      values += fmt::format("{} = {}\n", quoted_key(key), value_as_toml(node));
      continue;
    }
    for (const Section& child : tables(key)) {
      const std::string body = child.to_toml();
      const bool needs_header = !node.is_table() || (!body.empty() && body[0] != '\n');
      if (needs_header)
        children += fmt::format(node.is_table() ? "\n[{}]\n" : "\n[[{}]]\n", child.name_);
      children += body;
    }
  }
  return values + children;
}

}  // namespace osier
