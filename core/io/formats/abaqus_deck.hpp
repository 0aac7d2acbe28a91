#pragma once

#include <deque>

#include "core/io/formats/abaqus_lines.hpp"
#include "core/io/formats/abaqus_types.hpp"

namespace osier {

/// Labels of nodes or elements.
struct LabelRange {
  static constexpr int own_scope = -1;

  std::int64_t first;
  std::int64_t last;
  std::int64_t step = 1;
  /// A place among the deck's scopes.
  int scope = own_scope;
  /// A generated range may pass over labels that are not in use.
  bool may_have_gaps = false;
};

struct AbaqusSet {
  /// As it was first spelt.
  std::string name;
  /// Made by Abaqus/CAE for its own use.
  bool is_internal = false;
  std::vector<LabelRange> ranges{};
  /// Of a surface of elements: the side for each range, or "" for all that are outer.
  std::vector<std::string> sides{};
};

/// In the order of their definitions. Their names ignore case.
class AbaqusSets {
 public:
  const AbaqusSet* find(std::string_view name) const;
  AbaqusSet& find_or_add(const std::string& name);

  std::deque<AbaqusSet> all;

 private:
  std::map<std::string, size_t> places_;
};

/// The model, a part or an instance: what has labels of its own.
struct AbaqusScope {
  struct Element {
    std::int64_t label;
    /// Null for a type that is left out.
    const AbaqusType* type;
  };

  std::string name;
  std::vector<std::int64_t> node_labels{};
  std::vector<Point> points{};
  std::vector<Element> elements{};
  /// Their nodes' labels, end to end.
  std::vector<std::int64_t> element_nodes{};
  AbaqusSets node_sets{};
  AbaqusSets element_sets{};
  AbaqusSets node_surfaces{};
  AbaqusSets element_surfaces{};
};

/// What an input file says of the mesh, with the instances moved into place.
struct AbaqusDeck {
  /// The model itself, then each instance.
  std::deque<AbaqusScope> scopes;
  std::map<std::string, std::optional<AbaqusType>> types;
  std::vector<std::string> notices;
};

AbaqusDeck read_abaqus_deck(const std::filesystem::path& path, RepetitionBudget& budget);

}  // namespace osier
