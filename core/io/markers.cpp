#include "core/io/markers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <set>
#include <tuple>

#include "core/io/encoding.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// A name as it is compared: in lower case, and without what is no letter.
std::string letters_of(const std::string& name) {
  std::string letters;
  for (const char c : lower_case(name)) {
    if (c >= 'a' && c <= 'z') letters += c;
  }
  return letters;
}

struct MarkerName {
  /// A name must begin with it, and may go on with "id", "tag", "marker" or their plurals.
  std::string_view stem;
  enum { any, cells, faces } suits = any;
};

/// The earlier wins.
constexpr MarkerName marker_names[] = {{"cellentity"},
                                       {"gmshphysical"},
                                       {"modelface", MarkerName::faces},
                                       {"modelregion", MarkerName::cells},
                                       {"physical"},
                                       {"boundary", MarkerName::faces},
                                       {"boundaries", MarkerName::faces},
                                       {"facet", MarkerName::faces},
                                       {"face", MarkerName::faces},
                                       {"region", MarkerName::cells},
                                       {"subdomain", MarkerName::cells},
                                       {"domain", MarkerName::cells},
                                       {"material", MarkerName::cells},
                                       {"cell"},
                                       {"marker"},
                                       {"tag"},
                                       {"label"},
                                       {"group"},
                                       {"attribute"},
                                       {"meditref"},
                                       {"gmshgeometrical"}};
constexpr size_t unknown_name = std::size(marker_names);

size_t rank_of_name(const std::string& letters) {
  static const std::set<std::string> endings = {"",    "s",    "id",     "ids",
                                                "tag", "tags", "marker", "markers"};
  for (size_t rank = 0; rank < unknown_name; ++rank) {
    const std::string_view stem = marker_names[rank].stem;
    if (letters.rfind(stem, 0) == 0 && endings.count(letters.substr(stem.size())) > 0) return rank;
  }
  return unknown_name;
}

/// These number the cells themselves, or the processes that held them.
bool is_bookkeeping(const std::string& letters) {
  const auto stems = {"vtk", "global", "proc", "rank", "partition", "ghost", "cellid", "elementid"};
  return std::any_of(stems.begin(), stems.end(),
                     [&](const char* stem) { return letters.rfind(stem, 0) == 0; });
}

struct MarkerCandidate {
  const TypedArray* array;
  size_t rank;
  bool is_zero;
};

std::vector<MarkerCandidate> marker_candidates(const std::vector<TypedArray>& arrays) {
  constexpr size_t most_guessed_groups = 256;
  const auto is_whole = [](double x) { return x == std::floor(x) && std::abs(x) <= INT_MAX; };
  std::vector<MarkerCandidate> found;
  for (const TypedArray& array : arrays) {
    const std::string letters = letters_of(array.name);
    const size_t rank = rank_of_name(letters);
    if (!array.on_elements || array.components != 1 || is_bookkeeping(letters)) continue;
    if (rank == unknown_name && !array.is_integer) continue;
    if (!std::all_of(array.values.begin(), array.values.end(), is_whole)) continue;
    std::set<double> values;
    for (size_t i = 0; i < array.values.size() && values.size() <= most_guessed_groups; ++i)
      values.insert(array.values[i]);
    if (rank == unknown_name && values.size() > most_guessed_groups) continue;
    found.push_back({&array, rank, values == std::set{0.0}});
  }
  return found;
}

}  // namespace

bool is_marker_name(const std::string& name) {
  return rank_of_name(letters_of(name)) != unknown_name;
}

Markers::Markers(const std::vector<TypedArray>& arrays, const std::vector<std::int8_t>& dims) {
  const std::vector<MarkerCandidate> candidates = marker_candidates(arrays);
  if (candidates.empty() || dims.empty()) return;
  const int top = *std::max_element(dims.begin(), dims.end());
  const bool has_faces = top > 0 && std::count(dims.begin(), dims.end(), top - 1) > 0;
  std::vector<std::string> taken;
  bool is_guess = false;
  for (int dim = top; dim >= std::max(1, top - (has_faces ? 1 : 0)); --dim) {
    const auto is_unsuited = [&](const MarkerName& name) {
      if (dim < top) return name.suits == MarkerName::cells;
      // Surfaces alone are faces if a name says so, and else a 2D mesh.
      return (name.suits == MarkerName::faces) == (top == 3 || has_faces);
    };
    const auto demerits = [&](const MarkerCandidate& one) {
      const bool is_known = one.rank != unknown_name;
      return std::tuple(!is_known, one.is_zero, is_known && is_unsuited(marker_names[one.rank]),
                        one.rank);
    };
    const MarkerCandidate& best =
        *std::min_element(candidates.begin(), candidates.end(),
                          [&](const auto& a, const auto& b) { return demerits(a) < demerits(b); });
    of_dimension.at(dim) = best.array;
    is_guess = is_guess || best.rank == unknown_name;
    const std::string name = '"' + printable(best.array->name) + '"';
    if (taken.empty() || taken[0] != name) taken.push_back(name);
  }
  std::vector<std::string> others;
  for (const MarkerCandidate& one : candidates) {
    if (std::count(of_dimension.begin(), of_dimension.end(), one.array) == 0)
      others.push_back('"' + printable(one.array->name) + '"');
  }
  if (taken.empty() || (others.empty() && !is_guess)) return;
  notice = fmt::format("the groups are the numbers in {}{}", to_text(taken),
                       others.empty() ? "" : ", and not those in " + to_text(others));
}

}  // namespace osier
