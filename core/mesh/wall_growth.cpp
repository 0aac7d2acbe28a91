#include "core/mesh/wall_growth.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/limits.hpp"
#include "core/mesh/bounds.hpp"
#include "core/mesh/file_editing.hpp"
#include "core/mesh/lining.hpp"
#include "core/mesh/local_radius.hpp"
#include "core/mesh/wall_offsets.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// Makes way for a new group's name.
void vacate(MeshFile& file, int dim, const std::string& name, std::vector<std::string>& notices) {
  for (auto& [key, own] : file.group_names) {
    if (key.first != dim || own != name) continue;
    own += "_of_file";
    notices.push_back(fmt::format(R"("{}" is the grown wall's, so the file's own is called "{}")",
                                  printable(name), printable(own)));
  }
}

class WallBuilder {
 public:
  WallBuilder(MeshFile& file, const WallRequest& request, std::vector<std::string>& notices)
      : file_(file), request_(request), notices_(notices) {}

  void build() {
    const std::uint64_t cells = lining_.faces.size() * request_.layers;
    if (cells > limits::mesh_cells) {
      throw input_error(fmt::format("{}: the wall exceeds the limit of {} cells.", request_.origin,
                                    with_commas(limits::mesh_cells)));
    }
    const std::vector<double> wanted = thicknesses();
    const WallOffsets wall = find_wall_offsets(skin_, caps_, wanted, request_.origin);
    add_points(wall.offsets);
    for (int face = 0; face < skin_.faces.size(); ++face) add_column(face);
    for (const int facet : rim_facets()) add_ends(skin_.facets[facet]);

    const auto [least, most] = std::minmax_element(wanted.begin(), wanted.end());
    const std::string range = fmt::format("{:.3g}", *least) == fmt::format("{:.3g}", *most)
                                  ? fmt::format("{:.3g}", *most)
                                  : fmt::format("{:.3g} to {:.3g}", *least, *most);
    std::set<std::string> parts;
    for (const auto& entry : pieces_) {
      for (const std::string& name : entry.first.second) {
        if (name.rfind("wall_ends_", 0) == 0) parts.insert(printable(name));
      }
    }
    notices_.push_back(fmt::format(
        "a wall of {} elements is grown, {} thick{}{}", with_commas(static_cast<int>(cells)), range,
        parts.empty() ? "" : "; \"wall_ends\" has the parts ",
        parts.empty() ? "" : to_text(std::vector(parts.begin(), parts.end()))));
    report_thinning(wall.fractions);
    add_blocks();
  }

 private:
  /// New elements of one type and the same groups, and the face of the lining under each.
  struct Piece {
    std::vector<int> nodes;
    std::vector<int> faces;
  };

  std::vector<Point> scaled_points() const {
    std::vector<Point> points = file_.points;
    for (Point& point : points) {
      point = request_.scale * point;
      if (dim_ == 2) point[2] = 0;
    }
    return points;
  }

  /// The mean from just inside the faces at each node, since it may jump between them, and a cap
  /// may have a value of its own.
  std::vector<double> given_thicknesses() const {
    std::vector<double> means(skin_.nodes());
    std::vector<int> counts(skin_.nodes());
    for (int face = 0; face < skin_.faces.size(); ++face) {
      const ReferenceCell& reference = *skin_.references[face];
      const int* const nodes = skin_.faces[face].first;
      for (int k = 0; k < reference.size(); ++k) {
        const Point step = 1e-7 * (reference.centre - reference.nodes[k]);
        Point position = skin_.points[nodes[k]];
        for (int j = 0; j < reference.size(); ++j)
          position += dot(reference.at_nodes[k].gradient[j], step) * skin_.points[nodes[j]];
        means[nodes[k]] += (request_.thickness(position) - means[nodes[k]]) / ++counts[nodes[k]];
      }
    }
    return means;
  }

  std::vector<double> thicknesses() const {
    std::vector<double> values = given_thicknesses();
    if (!request_.is_of_radius) return values;
    const std::vector<double> radii = local_radii(skin_, request_.is_axisymmetric);
    for (int node = 0; node < skin_.nodes(); ++node) {
      values[node] *= radii[node];
      if (std::isfinite(values[node])) continue;
      throw input_error(fmt::format(
          "{}: the lumen has no radius at {}, since the faces of \"from\" do not enclose it there. "
          "Give the thickness itself.",
          request_.origin, to_text(skin_.points[node], dim_)));
    }
    return values;
  }

  void report_thinning(const std::vector<double>& fractions) {
    const auto least = std::min_element(fractions.begin(), fractions.end());
    if (*least > 0.995) return;
    double thinned = 0;
    double whole = 0;
    for (const Skin::Facet& facet : skin_.facets) {
      whole += facet.area;
      for (int k = 0; k < dim_; ++k)
        thinned += fractions[facet.nodes[k]] <= 0.995 ? facet.area / dim_ : 0;
    }
    notices_.push_back(fmt::format(
        "{} is thinner on {:.2g} % of its surface, where it would fold or run into itself; it has "
        "least, {:.0f} % of its thickness, at {}",
        request_.origin, 100 * thinned / whole, 100 * *least,
        to_text(skin_.points[least - fractions.begin()], dim_)));
  }

  void add_points(const std::vector<Point>& offsets) {
    for (int level = 1; level <= steps_ * request_.layers; ++level) {
      const double part = level / (request_.scale * steps_ * request_.layers);
      for (int node = 0; node < skin_.nodes(); ++node)
        copy_point(file_, skin_.sources[node], part * offsets[node]);
    }
  }

  const ReferenceCell& cell_over(int face) const {
    const ReferenceCell& base = *skin_.references[face];
    return ReferenceCell::of(base.shape == Shape::line       ? Shape::quadrilateral
                             : base.shape == Shape::triangle ? Shape::prism
                                                             : Shape::hexahedron,
                             base.element);
  }

  /// The lining's node under node k of a cell over a face.
  int node_under(int face, int k) const {
    Point place = cell_over(face).nodes[k];
    place[dim_ - 1] = 0;
    return skin_.faces[face].first[skin_.references[face]->node_at(place)];
  }

  /// Adds node k of the cell of a layer over a face to an element.
  void add_node(Piece& piece, int face, int layer, int k) const {
    const double height = (cell_over(face).nodes[k][dim_ - 1] + 1) / 2;
    const auto level = static_cast<int>(std::lround(steps_ * (layer + height)));
    const int node = node_under(face, k);
    piece.nodes.push_back(level == 0 ? skin_.sources[node]
                                     : first_point_ + (level - 1) * skin_.nodes() + node);
  }

  void add_face(const std::vector<std::string>& groups, int face, int layer,
                const ReferenceCell::Face& side) {
    Piece& piece = pieces_[{side.reference->shape, groups}];
    for (const int k : side.nodes) add_node(piece, face, layer, k);
    piece.faces.push_back(face);
  }

  void add_column(int face) {
    const ReferenceCell& cell = cell_over(face);
    Piece& piece = pieces_[{cell.shape, {"wall"}}];
    for (int layer = 0; layer < request_.layers; ++layer) {
      for (int k = 0; k < cell.size(); ++k) add_node(piece, face, layer, k);
      piece.faces.push_back(face);
    }
    for (const ReferenceCell::Face& side : cell.faces) {
      if (side.normal[dim_ - 1] > 1e-9) add_face({"wall_outer"}, face, request_.layers - 1, side);
    }
  }

  std::vector<int> rim_facets() const {
    std::vector<int> list;
    for (int i = 0; i < static_cast<int>(skin_.facets.size()); ++i) {
      const auto& across = skin_.facets[i].across;
      if (std::count(across.begin(), across.begin() + dim_, -1) > 0) list.push_back(i);
    }
    return list;
  }

  void add_ends(const Skin::Facet& facet) {
    for (int k = 0; k < dim_; ++k) {
      if (facet.across[k] >= 0) continue;
      const std::array<int, 2> rim = skin_.side(facet, k);
      std::vector<std::string> groups{"wall_ends"};
      if (const int cap = cap_beside(skin_, caps_, rim); cap >= 0) {
        for (const int group : lining_.groups_of_caps[caps_.facets[cap].face])
          groups.push_back("wall_ends_" + group_name(file_, dim_ - 1, group));
      }
      for (const ReferenceCell::Face& side : cell_over(facet.face).faces) {
        const auto is_over = [&](int node) {
          return std::any_of(side.nodes.begin(), side.nodes.end(),
                             [&](int own) { return node_under(facet.face, own) == node; });
        };
        if (std::abs(side.normal[dim_ - 1]) > 1e-9 || !is_over(rim[0]) || !is_over(rim[1]) ||
            !ends_.emplace(facet.face, &side).second)
          continue;
        for (int layer = 0; layer < request_.layers; ++layer)
          add_face(groups, facet.face, layer, side);
      }
    }
  }

  void add_blocks() {
    std::map<std::string, int> numbers;
    for (auto& [key, piece] : pieces_) {
      const auto& [shape, names] = key;
      const ElementType& type = complete_type(shape, skin_.references.front()->element);
      ElementBlock block{&type, {}, {}, std::move(piece.nodes)};
      for (const std::string& name : names) {
        if (numbers.count(name) == 0) {
          vacate(file_, type.dim, name, notices_);
          numbers[name] = add_group(file_, type.dim, name);
        }
        block.groups.push_back(numbers[name]);
      }
      Lists models;
      for (const int face : piece.faces) models.append(lining_.elements_under[face]);
      add_block(file_, std::move(block), models);
    }
    const std::vector<std::string> gone = remove_elements(file_, lining_.is_left_out);
    if (gone.empty()) return;
    notices_.push_back(
        fmt::format("the file's cells that the case leaves out make way for the grown wall: {}",
                    to_text(gone)));
  }

  MeshFile& file_;
  const WallRequest& request_;
  std::vector<std::string>& notices_;
  int dim_ = file_.dimension();
  Lining lining_ = find_lining(file_, request_.from, request_.regions, request_.origin);
  Skin skin_{dim_, scaled_points(), lining_.faces};
  Skin caps_{dim_, scaled_points(), lining_.caps};
  int first_point_ = static_cast<int>(file_.points.size());
  /// From node to node, across one layer.
  int steps_ = skin_.references.front()->element == Element::quadratic ? 2 : 1;
  std::map<std::pair<Shape, std::vector<std::string>>, Piece> pieces_;
  /// The faces of the lining whose cells have an end, with that.
  std::set<std::pair<int, const ReferenceCell::Face*>> ends_;
};

void check_lies_flat(const MeshFile& file, const std::string& origin) {
  Bounds bounds;
  for (const ElementBlock& block : file.blocks) {
    if (block.type->dim != file.dimension()) continue;
    for (const int node : block.nodes) bounds.add(file.points[node]);
  }
  if (file.dimension() == 2 && bounds.sides()[2] <= 1e-6 * norm(bounds.sides())) return;
  throw input_error(fmt::format(
      "{}: a wall grows from a mesh of volumes, or a 2D one in the x-y plane, and {} is neither.",
      origin, file.name));
}

}  // namespace

std::vector<std::string> grow_wall(MeshFile& file, const WallRequest& request) {
  if (file.dimension() < 3) check_lies_flat(file, request.origin);
  std::vector<std::string> notices;
  make_groups_explicit(file);
  vacate(file, file.dimension(), "wall", notices);
  WallBuilder(file, request, notices).build();
  return notices;
}

}  // namespace osier
