#include "core/io/formats/abaqus.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/encoding.hpp"
#include "core/io/formats/abaqus_deck.hpp"
#include "core/io/formats/named_files.hpp"
#include "core/io/formats/set_faces.hpp"
#include "core/io/scanner.hpp"

namespace osier {
namespace {

/// The labels of one scope's nodes or elements, each with its place in the mesh.
class LabelIndex {
 public:
  /// The place of an element that is left out.
  static constexpr std::int64_t nowhere = -1;

  void add(std::int64_t label, std::int64_t place) { entries_.emplace_back(label, place); }

  /// Call it after adding. Returns a label that is used twice, if any.
  std::optional<std::int64_t> sort() {
    std::sort(entries_.begin(), entries_.end());
    const auto are_twins = [](const Entry& a, const Entry& b) { return a.first == b.first; };
    const auto twin = std::adjacent_find(entries_.begin(), entries_.end(), are_twins);
    return twin == entries_.end() ? std::nullopt : std::optional(twin->first);
  }

  std::optional<std::int64_t> find(std::int64_t label) const {
    const auto at = first_from(label);
    return at != entries_.end() && at->first == label ? std::optional(at->second) : std::nullopt;
  }

  /// Appends the range's places. Returns the first label that it needs and lacks, if any.
  std::optional<std::int64_t> collect(const LabelRange& range, std::vector<size_t>& places,
                                      RepetitionBudget& budget) const {
    std::int64_t last_found = range.first - 1;
    for (auto at = first_from(range.first); at != entries_.end() && at->first <= range.last; ++at) {
      budget.spend(1);
      if (at->first - 1 == last_found) last_found = at->first;
      if ((at->first - range.first) % range.step == 0 && at->second != nowhere)
        places.push_back(at->second);
    }
    if (range.may_have_gaps || last_found == range.last) return std::nullopt;
    return last_found + 1;
  }

 private:
  using Entry = std::pair<std::int64_t, std::int64_t>;

  std::vector<Entry>::const_iterator first_from(std::int64_t label) const {
    // Most files count up without gaps.
    const auto guess = static_cast<size_t>(entries_.empty() ? 0 : label - entries_[0].first);
    if (guess < entries_.size() && entries_[guess].first == label)
      return entries_.begin() + static_cast<std::ptrdiff_t>(guess);
    return std::lower_bound(entries_.begin(), entries_.end(), Entry(label, nowhere));
  }

  std::vector<Entry> entries_;
};

class AbaqusReader {
 public:
  explicit AbaqusReader(const std::filesystem::path& path)
      : budget_(path.string()), deck_(read_abaqus_deck(path, budget_)), draft_(path.string()) {}

  MeshFile read() && {
    for (const AbaqusScope& scope : deck_.scopes) add_scope(scope);
    if (draft_.dimension() == 0) draft_.file.fail("it has no *ELEMENT of a solid or plane type.");
    for (const std::string& notice : deck_.notices) draft_.file.add_notice(notice);
    for_each_set(&AbaqusScope::element_sets, &AbaqusReader::add_element_set);
    name_the_rest_by_instance();
    for_each_set(&AbaqusScope::element_surfaces, &AbaqusReader::add_surface);
    for_each_set(&AbaqusScope::node_surfaces, &AbaqusReader::add_node_set);
    for_each_set(&AbaqusScope::node_sets, &AbaqusReader::add_node_set);
    return std::move(draft_).finish();
  }

 private:
  /// A set as the mesh will know it.
  struct Placed {
    const AbaqusSet& set;
    size_t scope;
    std::string name;
  };

  void add_scope(const AbaqusScope& scope) {
    const std::string where = scope.name.empty() ? "" : " of " + Scanner::quote(scope.name);
    LabelIndex& nodes = nodes_.emplace_back();
    for (size_t i = 0; i < scope.points.size(); ++i) {
      nodes.add(scope.node_labels[i], static_cast<std::int64_t>(draft_.file.points()));
      draft_.file.add_point(scope.points[i]);
    }
    if (const auto twin = nodes.sort())
      draft_.file.fail(fmt::format("node {}{} is defined twice.", *twin, where));
    LabelIndex& elements = elements_.emplace_back();
    const std::int64_t* next = scope.element_nodes.data();
    std::vector<std::int64_t> own;
    for (const auto& [label, type] : scope.elements) {
      elements.add(label, type ? static_cast<std::int64_t>(draft_.size()) : LabelIndex::nowhere);
      if (type == nullptr) continue;
      own.assign(next, next + type->order.type->nodes);
      next += own.size();
      for (std::int64_t& node : own) {
        const auto place = nodes.find(node);
        if (!place) {
          draft_.file.fail(
              fmt::format("element {}{} uses node {}, which is not defined.", label, where, node));
        }
        node = *place;
      }
      draft_.add(type->order, own.data(), label);
      types_.push_back(type);
    }
    if (const auto twin = elements.sort())
      draft_.file.fail(fmt::format("element {}{} is defined twice.", *twin, where));
    ends_.push_back(draft_.size());
  }

  /// An instance's set keeps its short name unless another scope has one of that name.
  void for_each_set(AbaqusSets AbaqusScope::*kind, void (AbaqusReader::*add)(const Placed&)) {
    std::map<std::string, int> uses;
    for (const AbaqusScope& scope : deck_.scopes) {
      for (const AbaqusSet& set : (scope.*kind).all) ++uses[lower_case(set.name)];
    }
    for (size_t k = 0; k < deck_.scopes.size(); ++k) {
      for (const AbaqusSet& set : (deck_.scopes[k].*kind).all) {
        if (set.is_internal) continue;
        const bool is_plain = k == 0 || uses[lower_case(set.name)] == 1;
        if (!is_plain) budget_.spend(deck_.scopes[k].name.size());
        (this->*add)({set, k, is_plain ? set.name : deck_.scopes[k].name + "." + set.name});
      }
    }
  }

  void collect(const Placed& owner, const LabelRange& range, const std::vector<LabelIndex>& indices,
               std::vector<size_t>& places) {
    const size_t scope = range.scope == LabelRange::own_scope ? owner.scope : range.scope;
    if (const auto missing = indices[scope].collect(range, places, budget_)) {
      draft_.file.fail(fmt::format("{} has {} {}, which is not defined.",
                                   Scanner::quote(owner.name),
                                   &indices == &nodes_ ? "node" : "element", *missing));
    }
  }

  std::vector<size_t> members(const Placed& owner, const std::vector<LabelIndex>& indices) {
    std::vector<size_t> places;
    for (const LabelRange& range : owner.set.ranges) collect(owner, range, indices, places);
    return places;
  }

  /// Numbers the groups in the order in which they get members.
  void confirm_group(int dim, const std::string& name) {
    draft_.file.name_group(dim, next_group_++, name);
    if (dim < draft_.dimension()) face_names_.insert(lower_case(name));
  }

  void add_element_set(const Placed& owner) {
    const std::vector<size_t> elements = members(owner, elements_);
    for (const int dim : {draft_.dimension(), draft_.dimension() - 1}) {
      bool has_any = false;
      for (const size_t element : elements) {
        if (draft_.type(element).dim != dim) continue;
        draft_.put_in_group(element, next_group_);
        has_any = true;
      }
      if (has_any) confirm_group(dim, owner.name);
    }
  }

  void name_the_rest_by_instance() {
    for (size_t k = 1; k < ends_.size(); ++k) {
      bool has_any = false;
      for (size_t element = ends_[k - 1]; element < ends_[k]; ++element) {
        if (draft_.has_group(element) || draft_.type(element).dim < draft_.dimension()) continue;
        draft_.put_in_group(element, next_group_);
        has_any = true;
      }
      if (has_any) confirm_group(draft_.dimension(), deck_.scopes[k].name);
    }
  }

  SetFaces& faces() { return faces_ ? *faces_ : faces_.emplace(draft_); }

  void add_surface(const Placed& owner) {
    const size_t before = draft_.size();
    std::vector<size_t> elements;
    for (size_t k = 0; k < owner.set.ranges.size(); ++k) {
      elements.clear();
      collect(owner, owner.set.ranges[k], elements_, elements);
      for (const size_t element : elements) add_sides(owner, element, owner.set.sides[k]);
    }
    if (draft_.size() > before) confirm_group(draft_.dimension() - 1, owner.name);
  }

  void add_sides(const Placed& owner, size_t element, const std::string& label) {
    const ElementType& type = draft_.type(element);
    const size_t before = draft_.size();
    if (label.empty() && type.dim == draft_.dimension()) {
      faces().add_of_cell(element, next_group_);
    } else if (type.dim >= draft_.dimension() - 1) {
      const std::string_view corners = types_[element]->side(label.empty() ? "spos" : label);
      if (corners.empty()) {
        draft_.file.fail(
            fmt::format("the surface {} has the side {}, which is out of range for {}.",
                        Scanner::quote(owner.name), Scanner::quote(label), type.name));
      }
      draft_.add_side(element, corners, next_group_);
    }
    budget_.spend(cost_of_face * (draft_.size() - before));
  }

  void add_node_set(const Placed& owner) {
    std::vector<size_t> places = members(owner, nodes_);
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    // A set of all nodes marks nothing, and one that repeats a surface adds nothing.
    if (places.size() == draft_.file.points() || face_names_.count(lower_case(owner.name)) > 0)
      return;
    const size_t before = draft_.size();
    if (faces().add_of_nodes({places.begin(), places.end()}, next_group_))
      confirm_group(draft_.dimension() - 1, owner.name);
    budget_.spend(cost_of_face * (draft_.size() - before));
  }

  static constexpr int cost_of_face = 8;

  RepetitionBudget budget_;
  const AbaqusDeck deck_;
  MeshDraft draft_;
  /// These three by scope.
  std::vector<LabelIndex> nodes_;
  std::vector<LabelIndex> elements_;
  std::vector<size_t> ends_;
  /// By element.
  std::vector<const AbaqusType*> types_;
  std::optional<SetFaces> faces_;
  std::set<std::string> face_names_;
  int next_group_ = 1;
};

}  // namespace

bool is_abaqus(std::string_view head) {
  const std::string text = lower_case(text_head(head));
  const size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string::npos || text[first] == '$') return false;
  return text[first] == '*' || text.find("\n*node") != std::string::npos;
}

MeshFile read_abaqus(const std::filesystem::path& path) { return AbaqusReader(path).read(); }

}  // namespace osier
