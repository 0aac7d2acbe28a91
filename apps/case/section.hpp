#pragma once

#include <filesystem>
#include <optional>

#include "apps/case/document.hpp"
#include "apps/case/formula.hpp"

namespace osier {

/// One table of a case file, read with messages that say where and what. Defaults are written back
/// into it, so that the document ends up as the case that was run.
class Section {
 public:
  /// `name` is the dotted path, empty for the whole document.
  Section(toml::table& table, std::string name, const Constants& constants);

  /// "flap.toml:14: [boundary.inlet]"
  std::string origin() const;
  std::string origin(const std::string& key) const;
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

  /// Refuses any other key. Call it first: a misspelt key is a better message than a missing one.
  void allow_only(const std::vector<std::string>& keys) const;

  bool has(const std::string& key) const { return table_.contains(key); }
  /// In the order of the file.
  std::vector<std::string> keys() const;

  template <class T>
  void set_default(const std::string& key, const T& value) const {
    table_.insert(key, value);
  }

  bool has_table(const std::string& key) const { return table_[key].is_table(); }
  /// Made empty if it is missing.
  Section table(const std::string& key) const;
  /// A table, a list of tables, or none.
  std::vector<Section> tables(const std::string& key) const;

  double number(const std::string& key) const;
  double positive(const std::string& key) const;
  double within(const std::string& key, double least, double most = HUGE_VAL) const;
  bool flag(const std::string& key) const;
  int integer(const std::string& key, int least, int most) const;
  std::string text(const std::string& key) const;
  struct File {
    std::string name;
    std::string content;
  };
  /// Reads the file that a key names relative to a folder, and makes the key its absolute path.
  File file(const std::string& key, const std::filesystem::path& folder,
            std::uint64_t most_bytes) const;
  /// The text of a formula, if the value is one.
  std::optional<std::string> formula(const std::string& key) const;
  /// The position of the value among the choices.
  size_t choice(const std::string& key, const std::vector<std::string>& choices) const;
  /// One group or a list of them, each a name or a number.
  std::vector<std::string> groups(const std::string& key) const;
  Point point(const std::string& key, int dim) const;
  /// Empty if the key is missing.
  ScalarField scalar_field(const std::string& key) const;
  VectorField vector_field(const std::string& key, int dim) const;

  /// The table and all below it, in the order of the file, which decides between boundaries.
  std::string to_toml() const;

 private:
  const toml::node& required(const std::string& key) const;
  const toml::array& components(const std::string& key, int dim) const;
  double to_number(const std::string& key, const toml::node& node) const;
  ScalarField to_field(const std::string& key, const toml::node& node) const;
  std::string child_name(const std::string& key) const;

  toml::table& table_;
  std::string name_;
  const Constants& constants_;
};

}  // namespace osier
