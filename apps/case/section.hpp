#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "apps/case/document.hpp"
#include "apps/case/formula.hpp"

namespace osier {

struct MeshArrays;

/// What the tables of one case file share.
struct CaseContext {
  /// Files are looked for relative to it.
  std::filesystem::path folder;
  Constants constants{};
  /// Of the run; zero in a steady solve.
  double end_time = 0;
  std::vector<std::string> notices{};
  /// Of the mesh that was read last.
  std::shared_ptr<MeshArrays> arrays{};
};

/// One table of a case file, read with messages that say where and what. Defaults are written back
/// into it, so that the document ends up as the case that was run.
class Section {
 public:
  /// `name` is the dotted path, empty for the whole document.
  Section(toml::table& table, std::string name, CaseContext& context);

  CaseContext& context() const { return context_; }
  const std::string& name() const { return name_; }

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
  /// Reads the file that a key names, and makes the key its absolute path.
  File file(const std::string& key, std::uint64_t most_bytes) const;
  /// The path or paths that a key names, which it makes absolute likewise.
  std::vector<std::filesystem::path> paths(const std::string& key) const;
  /// The text of a formula, if the value is one.
  std::optional<std::string> formula(const std::string& key) const;
  /// The position of the value among the choices.
  size_t choice(const std::string& key, const std::vector<std::string>& choices) const;
  /// One group or a list of them, each a name or a number.
  std::vector<std::string> groups(const std::string& key) const;
  Point point(const std::string& key, int dim) const;
  /// Of numbers, formulas, tables or the mesh's arrays. Empty if the key is missing.
  ScalarField scalar_field(const std::string& key) const;
  VectorField vector_field(const std::string& key, int dim, bool may_be_free = false) const;
  /// A list of directions without a sign, or a single one. They may not depend on time, and in 2D
  /// may have a third component.
  std::vector<VectorField> line_fields(const std::string& key, int dim) const;
  /// One that may not depend on the position.
  ScalarField function_of_time(const std::string& key) const;
  /// One that may not depend on time.
  ScalarField function_of_place(const std::string& key) const;
  /// False for a number, a formula of constants alone, or a missing key.
  bool varies(const std::string& key) const;

  /// The table and all below it, in the order of the file, which decides between boundaries.
  std::string to_toml() const;

 private:
  toml::node& required(const std::string& key) const;
  toml::array& components(const std::string& key, toml::node& node, int dim) const;
  double to_number(const std::string& key, const toml::node& node) const;
  ScalarField to_field(const std::string& key, toml::node& node) const;
  VectorField to_vector(const std::string& key, toml::node& node, int dim, bool may_be_free) const;
  /// The first of some variables that a value depends on, or "".
  std::string variable_in(const std::string& key, const toml::node& node,
                          std::string_view variables) const;
  void refuse_time(const std::string& key) const;
  /// The text of a formula, with a notice if it is doubtful.
  const std::string& checked(const std::string& key, const std::string& formula) const;
  std::string child_name(const std::string& key) const;

  toml::table& table_;
  std::string name_;
  CaseContext& context_;
};

}  // namespace osier
