#include "core/io/formats/marked_grids.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <set>
#include <tuple>

#include "core/io/encoding.hpp"
#include "core/io/formats/facet_orientation.hpp"
#include "core/io/scanner.hpp"
#include "core/mesh/part_index.hpp"
#include "core/mesh/reference_cell.hpp"

namespace osier {

size_t MarkedGrid::size() const {
  size_t count = 0;
  for (const Run& run : runs) count += run.count;
  return count;
}

namespace {

const ReferenceCell& linear_cell_of(const ElementType& type) {
  return ReferenceCell::of(type.shape, Element::linear);
}

/// The value on more than half of them, or else some value.
double likely_majority(const std::vector<double>& values) {
  double leader = 0;
  size_t lead = 0;
  for (const double value : values) {
    if (lead == 0) leader = value;
    value == leader ? ++lead : --lead;
  }
  return leader;
}

class GridCombiner {
 public:
  GridCombiner(MeshDraft& draft, const std::vector<MarkedGrid>& grids)
      : draft_(draft), grids_(grids) {
    for (const MarkedGrid& grid : grids) {
      for (const auto& run : grid.runs) dim_ = std::max(dim_, run.order->type->dim);
    }
  }

  MeshFile combine() && {
    std::vector<std::vector<size_t>> places;
    for (const MarkedGrid& grid : grids_) places.emplace_back(grid.size(), absent);
    for (size_t k = 0; k < grids_.size(); ++k) add_cells(k, places);
    for (size_t k = 0; k < grids_.size(); ++k) add_facets(grids_[k], places[k]);
    for (size_t k = 0; k < grids_.size(); ++k) add_arrays(grids_[k], places[k]);
    for (auto& entry : arrays_) draft_.file.add_array(std::move(entry.second));
    MeshFile file = std::move(draft_).finish();
    for (ElementBlock& block : file.blocks) {
      if (block.type->dim == facet_dim_) orient_sorted_facets(block, file.points);
    }
    return file;
  }

 private:
  static constexpr size_t absent = SIZE_MAX;

  /// Calls `use` with the place in the grid, the order and the nodes of each element of a
  /// dimension.
  template <class Use>
  static void for_each(const MarkedGrid& grid, int dim, const Use& use) {
    const std::int64_t* nodes = grid.nodes.data();
    size_t i = 0;
    for (const auto& [order, count] : grid.runs) {
      for (size_t k = 0; k < count; ++k, ++i, nodes += order->type->nodes) {
        if (order->type->dim == dim) use(i, *order, nodes);
      }
    }
  }

  /// Whether it lists the inner facets too, as DOLFIN's mesh functions do.
  bool lists_all_facets(const MarkedGrid& grid) const {
    if (grid.runs.size() != 1) return false;
    const ElementType& type = *grid.runs[0].order->type;
    if (type.dim < dim_) return 2 * grid.size() > sides_of_cells_;
    if (type.dim == 0 || type.dim == 3) return false;
    // Without the cells: it has more elements for each point than a curve or a surface can have.
    std::vector<bool> is_used(draft_.file.points());
    for (const std::int64_t node : grid.nodes) {
      if (static_cast<size_t>(node) < is_used.size()) is_used[node] = true;
    }
    const auto used = static_cast<double>(std::count(is_used.begin(), is_used.end(), true));
    return static_cast<double>(grid.size()) > (type.shape == Shape::triangle ? 2.2 : 1.2) * used;
  }

  /// A list of all facets has some marker for the plain ones: 0 or -1, unless most have another.
  std::optional<double> blank_marker(const MarkedGrid& grid) const {
    const std::vector<double>& markers = grid.markers;
    if (markers.empty() || !lists_all_facets(grid)) return std::nullopt;
    if (std::any_of(markers.begin(), markers.end(), is_no_marker)) return std::nullopt;
    if (std::count(markers.begin(), markers.end(), -1.0) > 0) return -1.0;
    const double leader = likely_majority(markers);
    const size_t share = std::count(markers.begin(), markers.end(), leader);
    return leader != 0 && 2 * share > markers.size() ? std::nullopt : std::optional(0.0);
  }

  int checked_marker(const MarkedGrid& grid, size_t i) const {
    const double marker = grid.markers[i];
    if (marker == std::floor(marker) && std::abs(marker) < INT_MAX) return static_cast<int>(marker);
    draft_.file.fail(fmt::format("{} has the marker {}, not a whole number of 32 bits.",
                                 Scanner::quote(grid.name), marker));
  }

  bool holds_facets_only(const MarkedGrid& grid) const {
    return dim_ == 1 ||
           (!grid.runs.empty() && grid.runs[0].order->type->dim == dim_ && lists_all_facets(grid));
  }

  void add_cells(size_t k, std::vector<std::vector<size_t>>& all_places) {
    const MarkedGrid& grid = grids_[k];
    std::vector<size_t>& places = all_places[k];
    if (dim_ == 0) return;
    if (holds_facets_only(grid)) return add_marked_facets(grid, dim_, places);
    const auto are_alike = [](const auto& a, const auto& b) {
      return a.order == b.order && a.count == b.count;
    };
    const MarkedGrid& first = grids_[0];
    if (k > 0 && grid.nodes == first.nodes &&
        std::equal(grid.runs.begin(), grid.runs.end(), first.runs.begin(), first.runs.end(),
                   are_alike)) {
      places = all_places[0];
    } else {
      const bool may_repeat = draft_.size() > 0;
      for_each(grid, dim_, [&](size_t i, const NodeOrder& order, const std::int64_t* nodes) {
        const size_t place = places[i] = draft_.add(order, nodes, i);
        if (may_repeat && (places[i] = first_listing(place)) != place) return draft_.remove_last();
        if (grid.adds_no_cells) {
          draft_.file.fail(
              fmt::format("cell {} of {} is not in the mesh.", i, Scanner::quote(grid.name)));
        }
        sides_of_cells_ += linear_cell_of(*order.type).faces.size();
      });
    }
    mark_cells(grid, places);
  }

  size_t first_listing(size_t cell) {
    if (!index_) {
      valences_.resize(draft_.file.points());
      for (size_t i = 0; i < cell; ++i) {
        for (int k = 0; k < draft_.type(i).nodes; ++k) ++valences_[draft_.nodes(i)[k]];
      }
      index_.emplace(valences_);
      for (size_t i = 0; i < cell; ++i) first_listing_in_index(i);
    }
    return first_listing_in_index(cell);
  }

  size_t first_listing_in_index(size_t cell) {
    return index_->find_or_add(draft_.nodes(cell), linear_cell_of(draft_.type(cell)).all_vertices(),
                               static_cast<int>(cell));
  }

  void mark_cells(const MarkedGrid& grid, const std::vector<size_t>& places) {
    if (grid.markers.empty()) return;
    const auto is_marked = [&](size_t i) {
      return places[i] != absent && !is_no_marker(grid.markers[i]);
    };
    for (size_t i = 0; i < places.size(); ++i) {
      if (!is_marked(i) || !draft_.has_group(places[i])) continue;
      return draft_.file.add_notice(fmt::format(
          "{} marks cells that have their regions, so it is only an array", printable(grid.name)));
    }
    for (size_t i = 0; i < places.size(); ++i) {
      if (is_marked(i)) draft_.put_in_group(places[i], checked_marker(grid, i));
    }
  }

  void add_facets(const MarkedGrid& grid, std::vector<size_t>& places) {
    if (dim_ > 1) add_marked_facets(grid, dim_ - 1, places);
  }

  void add_marked_facets(const MarkedGrid& grid, int dim, std::vector<size_t>& places) {
    struct Facet {
      size_t place_in_grid;
      const NodeOrder* order;
      const std::int64_t* nodes;
    };
    const std::optional<double> blank = blank_marker(grid);
    std::map<int, std::vector<Facet>> by_marker;
    for_each(grid, dim, [&](size_t i, const NodeOrder& order, const std::int64_t* nodes) {
      if (grid.markers.empty()) {
        if (!grid.arrays.empty()) places[i] = draft_.add(order, nodes, i);
      } else if (!is_no_marker(grid.markers[i]) && grid.markers[i] != blank) {
        by_marker[checked_marker(grid, i)].push_back({i, &order, nodes});
      }
    });
    const bool clashes = std::any_of(by_marker.begin(), by_marker.end(), [&](const auto& entry) {
      return facet_numbers_.count(entry.first) > 0;
    });
    for (const auto& [marker, facets] : by_marker) {
      const int group = clashes ? spare_number() : marker;
      facet_numbers_.insert(group);
      if (clashes) draft_.file.name_group(dim, group, fmt::format("{}_{}", grid.name, marker));
      for (const auto& [i, order, nodes] : facets)
        draft_.put_in_group(places[i] = draft_.add(*order, nodes, i), group);
      facet_dim_ = dim;
    }
  }

  int spare_number() const {
    const int highest = *facet_numbers_.rbegin();
    if (highest == INT_MAX) draft_.file.fail("its markers are too large.");
    return highest + 1;
  }

  void add_arrays(const MarkedGrid& grid, std::vector<size_t>& places) {
    const bool on_points = grid.runs.size() == 1 && grid.runs[0].order->type->dim == 0;
    const size_t items = on_points ? draft_.file.points() : draft_.size();
    for (size_t i = 0; i < places.size() && on_points; ++i) {
      if ((places[i] = grid.nodes[i]) < items) continue;
      draft_.file.fail(fmt::format("{} has point {}, which is out of range.",
                                   Scanner::quote(grid.name), grid.nodes[i]));
    }
    for (const MeshArray& own : grid.arrays) {
      const size_t width = own.components;
      MeshArray& array = arrays_[{own.name, on_points, width}];
      if (array.values.empty()) {
        constexpr size_t most_gaps_of_item = 100;
        if (2 * places.size() < items && (gaps_of_item_ += width) > most_gaps_of_item)
          draft_.file.fail("it has too many arrays that cover only a part of the mesh.");
        array = {own.name, !on_points, own.components, std::vector<double>(items * width, NAN)};
      }
      for (size_t i = 0; i < places.size(); ++i) {
        if (places[i] != absent)
          std::copy_n(&own.values[i * width], width, &array.values[places[i] * width]);
      }
    }
  }

  MeshDraft& draft_;
  const std::vector<MarkedGrid>& grids_;
  int dim_ = 0;
  /// Of the marked facets, once there are any.
  int facet_dim_ = -1;
  size_t sides_of_cells_ = 0;
  std::vector<int> valences_;
  std::optional<PartIndex> index_;
  std::set<int> facet_numbers_;
  std::map<std::tuple<std::string, bool, size_t>, MeshArray> arrays_;
  size_t gaps_of_item_ = 0;
};

}  // namespace

MeshFile combine_grids(MeshDraft draft, const std::vector<MarkedGrid>& grids) {
  return GridCombiner(draft, grids).combine();
}

}  // namespace osier
