#include "core/io/formats/abaqus_deck.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/io/encoding.hpp"
#include "core/io/scanner.hpp"

namespace osier {

const AbaqusSet* AbaqusSets::find(std::string_view name) const {
  const auto found = places_.find(lower_case(name));
  return found == places_.end() ? nullptr : &all[found->second];
}

AbaqusSet& AbaqusSets::find_or_add(const std::string& name) {
  const auto [found, is_new] = places_.try_emplace(lower_case(name), all.size());
  if (is_new) all.push_back({name});
  return all[found->second];
}

namespace {

class DeckParser {
 public:
  DeckParser(const std::filesystem::path& path, RepetitionBudget& budget)
      : in_(path, budget), budget_(budget) {
    scope_ = &deck_.scopes.emplace_back();
  }

  AbaqusDeck parse() && {
    // The model ends at the first step.
    for (std::optional<AbaqusKeyword> next; (next = in_.next_keyword()) && next->name != "*step";) {
      keyword_ = std::move(*next);
      read_keyword();
    }
    if (scope_ != &deck_.scopes[0] || in_assembly_)
      in_.fail("the file ends too early, inside a part or an assembly. It may be truncated.");
    if (deck_.scopes.size() == 1) {
      for (auto& entry : parts_) deck_.scopes.push_back(std::move(entry.second));
    }
    return std::move(deck_);
  }

 private:
  using Kind = AbaqusSets AbaqusScope::*;

  void read_keyword() {
    static const std::set<std::string> generators = {"*ngen",  "*nfill",  "*ncopy", "*nmap",
                                                     "*elgen", "*elcopy", "*import"};
    const std::string& name = keyword_.name;
    if (name == "*node") return read_nodes();
    if (name == "*element") return read_elements();
    if (name == "*nset") return read_set(&AbaqusScope::node_sets, "nset");
    if (name == "*elset") return read_set(&AbaqusScope::element_sets, "elset");
    if (name == "*surface") return read_surface();
    if (name == "*part") return open_part();
    if (name == "*instance") return open_instance();
    if (name == "*assembly" || name == "*endassembly") in_assembly_ = name == "*assembly";
    if (name == "*endpart") scope_ = &deck_.scopes[0];
    if (name == "*endinstance") close_instance();
    if (generators.count(name) > 0 || (name == "*system" && in_.next_data())) refuse(name);
  }

  [[noreturn]] void refuse(const std::string& what) const {
    in_.fail(
        fmt::format("Osier does not read {}. Write the nodes and elements out in full.", what));
  }

  std::string required(const char* parameter) const {
    if (std::string value = keyword_.value(parameter); !value.empty()) return value;
    in_.fail(fmt::format("{} needs the parameter {}.", keyword_.name, parameter));
  }

  /// The set that a keyword's nodes or elements join, if any.
  AbaqusSet* open_data(Kind kind, const char* parameter) {
    AbaqusSet* const set =
        keyword_.has(parameter) ? &(scope_->*kind).find_or_add(required(parameter)) : nullptr;
    if (keyword_.has("input")) in_.include(keyword_.value("input"));
    return set;
  }

  static void add_label(std::vector<LabelRange>& ranges, std::int64_t label, int scope) {
    LabelRange* const last = ranges.empty() ? nullptr : &ranges.back();
    if (last != nullptr && !last->may_have_gaps && last->scope == scope &&
        last->last == label - 1) {
      last->last = label;
    } else {
      ranges.push_back({label, label, 1, scope});
    }
  }

  Point point_at(size_t first_field) const {
    Point point{};
    for (size_t k = 0; k < 3 && first_field + k < in_.fields.size(); ++k)
      point.entries[k] = in_.real_number(in_.fields[first_field + k]);
    return point;
  }

  void read_nodes() {
    if (keyword_.has("system") && lower_case(keyword_.value("system")) != "r")
      refuse("*node in cylindrical or spherical coordinates");
    for (AbaqusSet* const set = open_data(&AbaqusScope::node_sets, "nset"); in_.next_data();) {
      budget_.spend(1);
      const std::int64_t label = scope_->node_labels.emplace_back(in_.whole_number(in_.fields[0]));
      scope_->points.push_back(point_at(1));
      if (set != nullptr) add_label(set->ranges, label, LabelRange::own_scope);
    }
  }

  void read_elements() {
    const std::string name = required("type");
    const auto [entry, is_new] = deck_.types.try_emplace(lower_case(name));
    if (is_new) entry->second = AbaqusType::called(entry->first);
    const AbaqusType* const type = entry->second ? &*entry->second : nullptr;
    if (is_new && type == nullptr)
      deck_.notices.push_back(fmt::format("elements of type {} are left out", printable(name)));
    for (AbaqusSet* const set = open_data(&AbaqusScope::element_sets, "elset"); in_.next_data();) {
      budget_.spend(1);
      const std::int64_t label = in_.whole_number(in_.fields[0]);
      scope_->elements.push_back({label, type});
      if (set != nullptr) add_label(set->ranges, label, LabelRange::own_scope);
      if (type != nullptr) {
        read_element_nodes(label, type->order.type->nodes);
      } else {
        // A full line goes on in the next.
        while (in_.fields.size() == 16 && in_.next_data()) continue;
      }
    }
  }

  void read_element_nodes(std::int64_t label, size_t count) {
    size_t found = 0;
    for (size_t first = 1; found < count && (first == 1 || in_.next_data()); first = 0) {
      for (size_t k = first; k < in_.fields.size(); ++k, ++found)
        scope_->element_nodes.push_back(in_.whole_number(in_.fields[k]));
    }
    if (found != count)
      in_.fail(fmt::format("element {} does not have its {} nodes.", label, count));
  }

  /// The one that the keyword names, or the present one.
  int scope_of_members() const {
    if (!keyword_.has("instance") || instances_.empty()) return LabelRange::own_scope;
    const auto found = instances_.find(lower_case(keyword_.value("instance")));
    if (found != instances_.end()) return found->second;
    in_.fail(fmt::format("there is no instance {}.", Scanner::quote(keyword_.value("instance"))));
  }

  /// `member` is a label or a set's name, perhaps after an instance's name and a dot.
  void add_member(std::vector<LabelRange>& ranges, std::string_view member, Kind kind, int scope) {
    if (const size_t dot = member.find('.'); dot != std::string_view::npos) {
      std::string instance = lower_case(member.substr(0, dot));
      instance.erase(instance.find_last_not_of('"') + 1);
      if (const auto found = instances_.find(instance); found != instances_.end()) {
        scope = found->second;
        member.remove_prefix(std::min(member.find_first_not_of('"', dot + 1), member.size()));
      }
    }
    if (const auto label = to_number<std::int64_t>(member); label && *label >= 0)
      return add_label(ranges, *label, scope);
    const AbaqusScope& owner = scope == LabelRange::own_scope ? *scope_ : deck_.scopes[scope];
    const AbaqusSet* const set = (owner.*kind).find(member);
    if (set == nullptr) in_.fail(fmt::format("there is no set {}.", Scanner::quote(member)));
    budget_.spend(4 * set->ranges.size());
    // A copy, since a set may list itself.
    for (LabelRange range : std::vector(set->ranges)) {
      if (range.scope == LabelRange::own_scope) range.scope = scope;
      ranges.push_back(range);
    }
  }

  LabelRange generated_range(int scope) const {
    const auto& fields = in_.fields;
    const LabelRange range{in_.whole_number(fields[0]),
                           in_.whole_number(fields.size() > 1 ? fields[1] : fields[0]),
                           fields.size() > 2 ? in_.whole_number(fields[2]) : 1, scope, true};
    if (range.step == 0 || range.last < range.first || fields.size() > 3)
      in_.fail("GENERATE takes a first label, a last one that is no less, and a positive step.");
    return range;
  }

  void read_set(Kind kind, const char* parameter) {
    if (kind == &AbaqusScope::node_sets && keyword_.has("elset")) return read_nodes_of_elements();
    AbaqusSet& set = (scope_->*kind).find_or_add(required(parameter));
    set.is_internal = keyword_.has("internal");
    const int scope = scope_of_members();
    while (in_.next_data()) {
      if (keyword_.has("generate")) {
        set.ranges.push_back(generated_range(scope));
        continue;
      }
      for (const std::string_view member : in_.fields) {
        if (!member.empty()) add_member(set.ranges, member, kind, scope);
      }
    }
  }

  /// Such a set stands for the outer faces of those elements.
  void read_nodes_of_elements() {
    scope_->node_sets.find_or_add(required("nset"));
    AbaqusSet& surface = scope_->element_surfaces.find_or_add(required("nset"));
    add_member(surface.ranges, required("elset"), &AbaqusScope::element_sets, scope_of_members());
    surface.sides.resize(surface.ranges.size());
  }

  void read_surface() {
    const std::string type = keyword_.has("type") ? lower_case(keyword_.value("type")) : "element";
    const std::string name = required("name");
    if ((type != "node" && type != "element") || keyword_.has("combine") || keyword_.has("crop")) {
      deck_.notices.push_back(fmt::format(
          "the surface {} lists neither elements nor nodes, and is left out", printable(name)));
      return;
    }
    const bool of_nodes = type == "node";
    AbaqusSet& set =
        (of_nodes ? scope_->node_surfaces : scope_->element_surfaces).find_or_add(name);
    while (in_.next_data()) {
      std::vector<LabelRange> ranges;
      add_member(ranges, in_.fields[0],
                 of_nodes ? &AbaqusScope::node_sets : &AbaqusScope::element_sets,
                 LabelRange::own_scope);
      set.ranges.insert(set.ranges.end(), ranges.begin(), ranges.end());
      if (of_nodes) continue;
      const std::string_view side = in_.fields.size() > 1 ? in_.fields[1].substr(0, 15) : "";
      set.sides.resize(set.ranges.size(), lower_case(side));
    }
  }

  void check_at_top() const {
    if (scope_ != &deck_.scopes[0]) in_.fail("the last part or instance has not ended.");
  }

  void open_part() {
    check_at_top();
    const std::string name = required("name");
    const auto [entry, is_new] = parts_.try_emplace(lower_case(name), AbaqusScope{name});
    if (!is_new) in_.fail(fmt::format("the part {} is defined twice.", Scanner::quote(name)));
    budget_.spend(cost_of_scope);
    scope_ = &entry->second;
  }

  void open_instance() {
    check_at_top();
    const std::string name = required("name");
    const auto part = parts_.find(lower_case(required("part")));
    if (part == parts_.end())
      in_.fail(fmt::format("there is no part {}.", Scanner::quote(keyword_.value("part"))));
    if (!instances_.try_emplace(lower_case(name), deck_.scopes.size()).second)
      in_.fail(fmt::format("the instance {} is defined twice.", Scanner::quote(name)));
    spend_on_copy(part->second);
    scope_ = &deck_.scopes.emplace_back(part->second);
    scope_->name = name;
    placement_ = {};
    if (!in_.next_data()) return;
    // A line of three numbers shifts it. One of seven then turns it about an axis.
    if (in_.fields.size() <= 3) {
      placement_.shift = point_at(0);
      if (!in_.next_data()) return;
    }
    if (in_.fields.size() != 7) in_.fail("expected two points of an axis, and an angle.");
    const Point axis = point_at(3) - point_at(0);
    if (dot(axis, axis) == 0) in_.fail("the axis has no length.");
    placement_.pivot = point_at(0);
    placement_.axis = (1 / std::sqrt(dot(axis, axis))) * axis;
    placement_.angle = in_.real_number(in_.fields[6]) * M_PI / 180;
  }

  void spend_on_copy(const AbaqusScope& part) {
    budget_.spend(cost_of_scope + 4 * part.points.size() + 2 * part.elements.size() +
                  part.element_nodes.size());
    for (const AbaqusSets* sets :
         {&part.node_sets, &part.element_sets, &part.node_surfaces, &part.element_surfaces}) {
      for (const AbaqusSet& set : sets->all)
        budget_.spend(20 + set.name.size() + 4 * set.ranges.size());
    }
  }

  void close_instance() {
    const auto [shift, pivot, axis, angle] = std::exchange(placement_, {});
    for (Point& point : scope_->points) {
      point += shift;
      // Rodrigues' formula.
      const Point across = cross(axis, point - pivot);
      point += std::sin(angle) * across + (1 - std::cos(angle)) * cross(axis, across);
    }
    scope_ = &deck_.scopes[0];
  }

  static constexpr int cost_of_scope = 500;

  AbaqusLines in_;
  RepetitionBudget& budget_;
  AbaqusDeck deck_;
  AbaqusKeyword keyword_;
  AbaqusScope* scope_;
  bool in_assembly_ = false;
  /// Both by name in lower case.
  std::map<std::string, AbaqusScope> parts_;
  std::map<std::string, int> instances_;
  /// Of the open instance.
  struct Placement {
    Point shift;
    Point pivot;
    Point axis;
    double angle;
  } placement_{};
};

}  // namespace

AbaqusDeck read_abaqus_deck(const std::filesystem::path& path, RepetitionBudget& budget) {
  return DeckParser(path, budget).parse();
}

}  // namespace osier
