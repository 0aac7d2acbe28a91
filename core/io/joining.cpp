#include "core/io/joining.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <set>

#include "core/error.hpp"
#include "core/io/elements.hpp"
#include "core/io/encoding.hpp"
#include "core/io/markers.hpp"
#include "core/mesh/part_index.hpp"
#include "core/mesh/point_search.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// SimVascular's arrays that say where a face's points and cells are in the volume.
constexpr std::string_view node_numbers = "GlobalNodeID";
constexpr std::string_view cell_numbers = "GlobalElementID";

class PartJoiner {
 public:
  PartJoiner(MeshFile& file, const std::vector<MeshPart>& parts)
      : file_(file),
        parts_(parts),
        dim_(file.dimension()),
        part_of_(file.points.size()),
        sizes_(file.points.size(), HUGE_VAL),
        has_cells_(parts.size()),
        twins_(file.points.size()),
        is_shared_(file.points.size()),
        links_(parts.size()) {
    for (size_t k = 0; k < parts.size(); ++k) {
      const size_t end = k + 1 < parts.size() ? parts[k + 1].first_point : part_of_.size();
      for (size_t point = parts[k].first_point; point < end; ++point)
        part_of_[point] = static_cast<int>(k);
    }
    std::iota(twins_.begin(), twins_.end(), 0);
    std::iota(links_.begin(), links_.end(), 0);
  }

  void join() && {
    measure();
    find_twins();
    check_faces_attach();
    for (ElementBlock& block : file_.blocks) {
      for (int& node : block.nodes) node = twins_[node];
    }
    unify_copies();
    say_what_is_apart();
    drop_merged_points();
  }

 private:
  // Both are relative to the shortest edge at either node.
  static constexpr double coincident = 0.01;
  static constexpr double near_miss = 0.1;

  void measure() {
    for_each_element(file_, [&](const ElementBlock& block, const int* nodes, size_t) {
      double least = HUGE_VAL;
      for (int i = linear_cell(block).vertices - 1; i > 0; --i) {
        for (int j = 0; j < i; ++j) {
          const Point edge = file_.points[nodes[i]] - file_.points[nodes[j]];
          if (const double square = dot(edge, edge); square > 0) least = std::min(least, square);
        }
      }
      least = std::sqrt(least);
      for (int k = 0; k < block.type->nodes; ++k)
        sizes_[nodes[k]] = std::min(sizes_[nodes[k]], least);
      const int part = element_parts_.emplace_back(part_of_[nodes[0]]);
      if (block.type->dim == dim_) has_cells_[part] = true;
    });
  }

  bool is_anchor(size_t point) const {
    return has_cells_[part_of_[point]] && sizes_[point] < HUGE_VAL;
  }

  double relative_distance(size_t point, size_t anchor) const {
    if (anchor >= parts_[part_of_[point]].first_point || !is_anchor(anchor)) return HUGE_VAL;
    return norm(file_.points[point] - file_.points[anchor]) /
           std::min(sizes_[point], sizes_[anchor]);
  }

  /// The nearest node of an earlier part's cells, or the point itself if none is near.
  size_t search(size_t point) {
    if (!search_) {
      std::vector<Point> positions;
      for (size_t k = 0; k < parts_.back().first_point; ++k) {
        if (!is_anchor(k)) continue;
        anchors_.push_back(static_cast<int>(k));
        positions.push_back(file_.points[k]);
      }
      if (positions.empty()) return point;
      search_.emplace(std::move(positions));
    }
    const Point& position = file_.points[point];
    const double reach = sizes_[point] < HUGE_VAL
                             ? near_miss * sizes_[point]
                             : 1.001 * search_->distance_to_nearest(position) + 1e-150;
    size_t best = point;
    for (const int k : search_->within(position, reach)) {
      if (relative_distance(point, anchors_[k]) < relative_distance(point, best))
        best = anchors_[k];
    }
    return best;
  }

  /// A point's own number is tried first. That is quick, and tells the two sides of a slit apart.
  void find_twins() {
    const auto numbers = std::find_if(file_.arrays.begin(), file_.arrays.end(), [](const auto& a) {
      return a.name == node_numbers && !a.on_elements && a.components == 1;
    });
    for (size_t point = parts_[1].first_point; point < twins_.size(); ++point) {
      const int part = part_of_[point];
      const double number = numbers != file_.arrays.end() ? numbers->values[point] : 0;
      size_t twin = number >= 1 && number <= static_cast<double>(point)
                        ? static_cast<size_t>(number) - 1
                        : point - parts_[part].first_point;
      if (!(relative_distance(point, twin) < coincident)) twin = search(point);
      const double distance = relative_distance(point, twin);
      if (distance < coincident) {
        twins_[point] = twins_[twin];
        is_shared_[twins_[point]] = true;
      } else if (distance < near_miss && is_anchor(point)) {
        throw input_error(fmt::format(
            "{} and {} do not match at {}: their nodes there are {:.3g} apart, which is too far to "
            "be one node and too near to be two. Mesh both from the same {}.",
            parts_[part_of_[twin]].name, parts_[part].name, to_text(file_.points[point], dim_),
            norm(file_.points[point] - file_.points[twin]), dim_ == 2 ? "curve" : "surface"));
      }
    }
  }

  bool all_shared(const int* nodes, VertexSet vertices) const {
    for (int k = 0; vertices >> k != 0; ++k) {
      if ((vertices >> k & 1) != 0 && !is_shared_[twins_[nodes[k]]]) return false;
    }
    return true;
  }

  void check_faces_attach() {
    struct Tally {
      std::int64_t faces = 0;
      std::int64_t loose = 0;
      int where = 0;
    };
    std::vector<Tally> tallies(parts_.size());
    for_each_element(file_, [&](const ElementBlock& block, const int* nodes, size_t element) {
      const int part = element_parts_[element];
      if (has_cells_[part] || block.type->dim != dim_ - 1) return;
      Tally& tally = tallies[part];
      ++tally.faces;
      if (!all_shared(nodes, linear_cell(block).all_vertices()) && tally.loose++ == 0)
        tally.where = nodes[0];
    });
    for (size_t part = 0; part < parts_.size(); ++part) {
      const auto [faces, loose, where] = tallies[part];
      if (loose == 0) continue;
      const std::string fault =
          fmt::format("{} of the {} faces in {} do not lie on the nodes of any cells, as at {}",
                      with_commas(loose), with_commas(faces), parts_[part].name,
                      to_text(file_.points[where], dim_));
      if (loose == faces) throw input_error(fault + ". Is it of another mesh, or in other units?");
      file_.notices.push_back(fault);
    }
  }

  int linked_root(int part) {
    while (links_[part] != part) part = links_[part] = links_[links_[part]];
    return part;
  }

  void link(int one, int other) {
    const int a = linked_root(one);
    const int b = linked_root(other);
    links_[std::max(a, b)] = std::min(a, b);
  }

  /// Where both are given, the later stands.
  void take_values(MeshArray& array, size_t from, size_t to) {
    for (size_t k = 0, width = array.components; k < width; ++k) {
      const double value = array.values[from * width + k];
      double& kept = array.values[to * width + k];
      if (std::isnan(value)) continue;
      if (std::abs(value - kept) > 1e-5 * std::abs(value)) disputed_.insert(array.name);
      kept = value;
    }
  }

  /// Faces stay as they are, since each has its own sense, but copies get the same values.
  void unify_copies() {
    const std::vector<int> valences = file_.valences();
    PartIndex index(valences);
    PartIndex faces(valences);
    Regrouping cells(file_);
    const bool several_bodies = std::count(has_cells_.begin(), has_cells_.end(), true) > 1;
    std::vector<int> first_copy(element_parts_.size());
    for_each_element(file_, [&](const ElementBlock& block, const int* nodes, size_t at) {
      const ReferenceCell& cell = linear_cell(block);
      const int element = first_copy[at] = static_cast<int>(at);
      if (all_shared(nodes, cell.all_vertices()))
        first_copy[at] = index.find_or_add(nodes, cell.all_vertices(), element);
      if (block.type->dim != dim_) return;
      const int part = element_parts_[at];
      if (first_copy[at] != element) {
        cells.merge(first_copy[at], element);
        return link(part, element_parts_[first_copy[at]]);
      }
      for (const ReferenceCell::Face& face : cell.faces) {
        if (several_bodies && all_shared(nodes, face.vertices))
          link(part, faces.find_or_add(nodes, face.vertices, part));
      }
    });
    for (MeshArray& array : file_.arrays) {
      if (!array.on_elements) continue;
      for (size_t at = 0; at < first_copy.size(); ++at) take_values(array, at, first_copy[at]);
      select_items(array, {first_copy.begin(), first_copy.end()});
    }
    std::move(cells).apply();
  }

  void say_what_is_apart() {
    for (size_t part = 1; part < parts_.size(); ++part) {
      if (!has_cells_[part] || links_[part] != static_cast<int>(part)) continue;
      file_.notices.push_back(fmt::format("{} shares no face with {}, so they are not joined",
                                          parts_[part].name, parts_[0].name));
    }
  }

  void drop_merged_points() {
    std::vector<size_t> kept;
    std::vector<int> new_numbers(twins_.size());
    for (size_t point = 0; point < twins_.size(); ++point) {
      if (twins_[point] != static_cast<int>(point)) continue;
      new_numbers[point] = static_cast<int>(kept.size());
      file_.points[kept.size()] = file_.points[point];
      kept.push_back(point);
    }
    file_.points.resize(kept.size());
    for (ElementBlock& block : file_.blocks) {
      for (int& node : block.nodes) node = new_numbers[node];
    }
    auto& arrays = file_.arrays;
    const auto is_stale = [](const MeshArray& a) {
      return a.name == node_numbers || a.name == cell_numbers;
    };
    arrays.erase(std::remove_if(arrays.begin(), arrays.end(), is_stale), arrays.end());
    for (MeshArray& array : arrays) {
      if (!array.on_elements) {
        for (size_t point = 0; point < twins_.size(); ++point)
          take_values(array, point, twins_[point]);
        select_items(array, kept);
      }
      if (disputed_.erase(array.name) == 0 || is_marker_name(array.name)) continue;
      file_.notices.push_back(
          fmt::format("the array \"{}\" has two values where parts of the mesh meet, and the later "
                      "part's is taken",
                      printable(array.name)));
    }
  }

  MeshFile& file_;
  const std::vector<MeshPart>& parts_;
  int dim_;
  /// By point: its part, and the shortest edge of the elements at it.
  std::vector<int> part_of_;
  std::vector<double> sizes_;
  std::vector<int> element_parts_;
  std::vector<bool> has_cells_;
  /// The point that stands for each, and whether it stands for several.
  std::vector<int> twins_;
  std::vector<bool> is_shared_;
  /// A forest of the parts that share faces or cells.
  std::vector<int> links_;
  std::vector<int> anchors_;
  std::optional<PointSearch> search_;
  std::set<std::string> disputed_;
};

}  // namespace

void join_parts(MeshFile& file, const std::vector<MeshPart>& parts) {
  if (parts.size() > 1) PartJoiner(file, parts).join();
}

}  // namespace osier
