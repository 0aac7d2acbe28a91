#include "apps/survey/roles.hpp"

#include <cctype>
#include <numeric>
#include <sstream>
#include <utility>

#include "apps/survey/tube.hpp"

namespace osier {
namespace {

using RegionRole = Roles::Region;
using FaceRole = Roles::Boundary;

/// Whether a word of the group's name begins with one of the stems.
bool is_called(const GroupSurvey& one, const char* stems) {
  std::string words = " ";
  for (const unsigned char c : one.key) {
    if (std::isupper(c) != 0 && std::islower(one.key[0]) != 0) words += ' ';
    words += std::isalpha(c) != 0 ? static_cast<char>(std::tolower(c)) : ' ';
  }
  std::istringstream list(stems);
  for (std::string stem; list >> stem;) {
    if (words.find(' ' + stem) != std::string::npos) return true;
  }
  return false;
}

bool is_inlet(const GroupSurvey& one) { return one.key == "in" || is_called(one, "inlet inflow"); }

/// Without those whose names say that they are closed.
std::vector<const BoundarySurvey*> open_caps(const MeshSurvey& survey,
                                             const std::vector<bool>& regions) {
  std::vector<const BoundarySurvey*> caps = tube_caps(survey, regions);
  const auto is_closed = [](const BoundarySurvey* one) {
    return is_called(*one, "wall slip noslip symmetr clamp fix support load traction");
  };
  caps.erase(std::remove_if(caps.begin(), caps.end(), is_closed), caps.end());
  if (caps.size() < 2) caps.clear();
  return caps;
}

std::vector<RegionRole> guess_regions(const MeshSurvey& survey) {
  const auto& regions = survey.regions;
  // A group that overlaps a smaller one would give cells two materials.
  std::vector<int> usable;
  for (int i = 0; i < static_cast<int>(regions.size()); ++i) {
    const auto& cells = regions[i].group->members;
    if (std::all_of(cells.begin(), cells.end(),
                    [&](int cell) { return survey.region_of[cell] == i; })) {
      usable.push_back(i);
    }
  }
  std::sort(usable.begin(), usable.end(),
            [&](int a, int b) { return regions[a].measure > regions[b].measure; });
  const auto is_fluid = [&](int i) {
    return is_called(regions[i], "fluid blood lumen water air liquid gas flow channel");
  };
  const auto is_solid = [&](int i) {
    return is_called(regions[i], "solid struct wall beam flag flap plate tissue elastic leaflet");
  };
  bool needs_fluid = std::none_of(usable.begin(), usable.end(), is_fluid) &&
                     (usable.size() > 1 ||
                      std::any_of(survey.boundaries.begin(), survey.boundaries.end(), is_inlet) ||
                      !open_caps(survey, std::vector(regions.size(), true)).empty());
  // The fluid is the lumen of a vessel, or else the largest region.
  if (const int lumen = needs_fluid ? wrapped_region(survey, usable) : -1; lumen >= 0)
    std::stable_partition(usable.begin(), usable.end(), [&](int i) { return i == lumen; });
  std::vector<RegionRole> roles(regions.size(), RegionRole::unused);
  for (const int i : usable) {
    const bool fluid = is_fluid(i) || (!is_solid(i) && std::exchange(needs_fluid, false));
    roles[i] = fluid ? RegionRole::fluid : RegionRole::solid;
  }
  return roles;
}

class BoundaryGuess {
 public:
  BoundaryGuess(const MeshSurvey& survey, const std::vector<RegionRole>& regions)
      : survey_(survey), regions_(regions) {
    for (const BoundarySurvey& one : survey.boundaries) list.emplace_back(&one, FaceRole::none);
    if (bounds(survey.ungrouped, RegionRole::fluid))
      list.emplace_back(&survey.ungrouped, FaceRole::none);
    assign_by_name();
    open_the_caps();
    open_the_ends();
    clamp_the_solids();
  }

  std::vector<std::pair<const BoundarySurvey*, FaceRole>> list;

 private:
  bool bounds(const BoundarySurvey& one, RegionRole role) const {
    return std::any_of(one.bounds_regions.begin(), one.bounds_regions.end(),
                       [&](int region) { return regions_[region] == role; });
  }

  bool has(FaceRole role) const {
    return std::any_of(list.begin(), list.end(),
                       [&](const auto& entry) { return entry.second == role; });
  }

  /// A face takes one condition, so smaller groups choose first.
  void assign_by_name() {
    std::vector<size_t> order(list.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
      return list[a].first->outer.size() < list[b].first->outer.size();
    });
    const Mesh& mesh = survey_.input.mesh;
    std::vector<bool> taken(mesh.face_names());
    const auto is_taken = [&](const CellFace& at) -> bool {
      return taken[mesh.face_name(at.cell, at.face)];
    };
    for (const size_t i : order) {
      const BoundarySurvey& one = *list[i].first;
      const bool is_wet = bounds(one, RegionRole::fluid);
      if ((!is_wet && !bounds(one, RegionRole::solid)) || one.inside_regions.size() == 1) continue;
      if (std::any_of(one.outer.begin(), one.outer.end(), is_taken)) continue;
      for (const CellFace& at : one.outer) taken[mesh.face_name(at.cell, at.face)] = true;
      list[i].second = role_by_name(one, is_wet);
    }
  }

  static FaceRole role_by_name(const BoundarySurvey& one, bool is_wet) {
    if (is_called(one, "symmetr") || one.key == "slip") return FaceRole::slip;
    if (!is_wet)
      return is_called(one, "clamp fix root end base support") ? FaceRole::wall : FaceRole::free;
    if (is_inlet(one)) return FaceRole::inlet;
    return one.key == "out" || is_called(one, "outlet outflow") ? FaceRole::outlet : FaceRole::wall;
  }

  /// Unless names say otherwise, the flow enters a tube by its largest cap and leaves by the
  /// others. A wall round it is clamped at its ends.
  void open_the_caps() {
    std::vector<bool> is_fluid;
    for (const RegionRole role : regions_) is_fluid.push_back(role == RegionRole::fluid);
    const std::vector<const BoundarySurvey*> caps = open_caps(survey_, is_fluid);
    if (caps.empty()) return;
    for (const BoundarySurvey* cap : caps) {
      FaceRole& role = list[cap - survey_.boundaries.data()].second;
      if (role == FaceRole::wall) role = has(FaceRole::inlet) ? FaceRole::outlet : FaceRole::inlet;
    }
    for (auto& [one, role] : list) {
      if (role == FaceRole::free && lies_beside_caps(survey_, *one, caps)) role = FaceRole::wall;
    }
  }

  /// Unless names say otherwise, the flow runs along the mesh's longest side, between flat groups.
  void open_the_ends() {
    const int axis = bounds_of(survey_.input.mesh).longest_axis();
    for (const auto& [role, sign] : {std::pair(FaceRole::outlet, 1), {FaceRole::inlet, -1}}) {
      if (has(role) || (role == FaceRole::inlet && !has(FaceRole::outlet))) continue;
      FaceRole* chosen = nullptr;
      double furthest = -HUGE_VAL;
      for (auto& [one, own] : list) {
        if (own != FaceRole::wall || !bounds(*one, RegionRole::fluid) ||
            !one->inside_regions.empty())
          continue;
        if (!one->normal || sign * (*one->normal)[axis] < 0.9 ||
            sign * one->bounds.low[axis] <= furthest)
          continue;
        furthest = sign * one->bounds.low[axis];
        chosen = &own;
      }
      if (chosen != nullptr) *chosen = role;
    }
  }

  /// For each solid cell, the first of those that it hangs together with; -1 for other cells.
  std::vector<int> solid_bodies() const {
    const auto is_solid = [&](int cell) {
      return cell >= 0 && regions_[survey_.region_of[cell]] == RegionRole::solid;
    };
    std::vector<int> body_of(survey_.region_of.size(), -1);
    for (int first = 0; first < static_cast<int>(body_of.size()); ++first) {
      if (!is_solid(first) || body_of[first] >= 0) continue;
      body_of[first] = first;
      for (std::vector<int> open{first}; !open.empty();) {
        const int cell = open.back();
        open.pop_back();
        for (const int other : survey_.neighbours[cell]) {
          if (is_solid(other) && std::exchange(body_of[other], first) < 0) open.push_back(other);
        }
      }
    }
    return body_of;
  }

  /// A body that nothing holds is clamped by its smallest group.
  void clamp_the_solids() {
    const std::vector<int> body_of = solid_bodies();
    std::vector<size_t> order(list.size());
    std::iota(order.begin(), order.end(), 0);
    const auto turn = [&](size_t i) {
      return std::pair(list[i].second != FaceRole::wall, list[i].first->measure);
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return turn(a) < turn(b); });
    std::set<int> held{-1};
    for (const size_t i : order) {
      auto& [one, role] = list[i];
      if (one->group == nullptr || (role != FaceRole::wall && role != FaceRole::free)) continue;
      for (const CellFace& at : one->outer) {
        if (held.insert(body_of[at.cell]).second) role = FaceRole::wall;
      }
    }
  }

  const MeshSurvey& survey_;
  const std::vector<RegionRole>& regions_;
};

}  // namespace

Roles::Roles(const MeshSurvey& survey)
    : regions(guess_regions(survey)), boundaries(BoundaryGuess(survey, regions).list) {}

}  // namespace osier
