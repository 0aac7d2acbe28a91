#include "core/mesh/lining.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/io/elements.hpp"
#include "core/io/encoding.hpp"
#include "core/mesh/file_editing.hpp"
#include "core/mesh/part_index.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

bool is_in_any(const ElementBlock& block, const std::set<int>& groups) {
  return std::any_of(block.groups.begin(), block.groups.end(),
                     [&](int group) { return groups.count(group) > 0; });
}

class LiningFinder {
 public:
  LiningFinder(MeshFile& file, std::string origin)
      : file_(file), origin_(std::move(origin)), dim_(file.dimension()) {}

  Lining find(const std::vector<std::string>& from, const std::vector<std::string>& regions) {
    std::set<int> in_use;
    for (const std::string& name : regions) in_use.merge(groups_called(dim_, name));
    list_cells(in_use);
    list_face_elements();
    for (const std::string& name : from) choose(name);
    keep_lumen();

    Lining lining;
    for (int name = 0; name < static_cast<int>(faces_.size()); ++name) {
      const auto [one, other] = faces_[name].sides;
      std::vector<int> elements;
      std::set<int> groups;
      for (auto [at, end] = face_elements_.equal_range(name); at != end; ++at) {
        elements.push_back(at->second.element);
        groups.insert(at->second.block->groups.begin(), at->second.block->groups.end());
      }
      if (faces_[name].is_chosen) {
        lining.faces.push_back(outward(one));
        elements.push_back(cells_[one.cell].element);
        lining.elements_under.append(elements);
      } else if (is_kept(one) != is_kept(other)) {
        lining.caps.push_back(outward(is_kept(one) ? one : other));
        lining.groups_of_caps.append(groups);
      }
    }
    lining.is_left_out.resize(cell_of_.size());
    for (size_t i = 0; i < cell_of_.size(); ++i)
      lining.is_left_out[i] = cell_of_[i] >= 0 && !cells_[cell_of_[i]].is_kept;
    for (const auto& [name, face] : face_elements_) {
      const auto [one, other] = faces_[name].sides;
      lining.is_left_out[face.element] = !is_kept(one) && !is_kept(other);
    }
    return lining;
  }

 private:
  struct Item {
    const ElementBlock* block;
    const int* nodes;
    /// Its place among all the file's.
    int element;
    bool is_kept = false;
  };
  struct Face {
    /// A chosen face has the lumen's side first.
    std::array<CellFace, 2> sides{{{-1, 0}, {-1, 0}}};
    bool is_chosen = false;
  };

  template <class Visit>
  void for_each_item(int dim, const Visit& visit) const {
    for_each_element(file_, [&](const ElementBlock& block, const int* nodes, size_t element) {
      if (block.type->dim == dim) visit(Item{&block, nodes, static_cast<int>(element)});
    });
  }

  /// A name wins over a number that reads the same.
  std::set<int> groups_called(int dim, const std::string& name) const {
    std::set<int> by_name;
    std::set<int> by_number;
    for (const int group : group_numbers(file_, dim)) {
      if (group_name(file_, dim, group) == unpadded(name)) by_name.insert(group);
      if (std::to_string(group) == unpadded(name)) by_number.insert(group);
    }
    return by_name.empty() ? by_number : by_name;
  }

  bool is_kept(const CellFace& side) const { return side.cell >= 0 && cells_[side.cell].is_kept; }

  void list_cells(const std::set<int>& in_use) {
    cell_of_.assign(count_elements(file_), -1);
    PartIndex index(valences_);
    for_each_item(dim_, [&](const Item& item) {
      const ReferenceCell& reference = linear_cell(*item.block);
      const int count = static_cast<int>(cells_.size());
      // Version 2.2 repeats an element for each group that it is in.
      const int cell = index.find_or_add(item.nodes, reference.all_vertices(), count);
      cell_of_[item.element] = cell;
      if (cell == count) cells_.push_back(item);
      cells_[cell].is_kept = cells_[cell].is_kept || is_in_any(*item.block, in_use);
      for (int k = 0; cell == count && k < static_cast<int>(reference.faces.size()); ++k) {
        const size_t name = face_index_.find_or_add(item.nodes, reference.faces[k].vertices,
                                                    static_cast<int>(faces_.size()));
        if (name == faces_.size()) faces_.emplace_back();
        auto& sides = faces_[name].sides;
        sides[sides[0].cell < 0 ? 0 : 1] = {cell, k};
      }
    });
  }

  void list_face_elements() {
    for_each_item(dim_ - 1, [&](const Item& item) {
      const int name = face_index_.find(item.nodes, linear_cell(*item.block).all_vertices());
      if (name >= 0) face_elements_.emplace(name, item);
    });
  }

  /// With the two names that every mesh has.
  void choose(const std::string& name) {
    const std::set<int> groups = groups_called(dim_ - 1, name);
    if (groups.empty() && name != "interface" && name != "ungrouped") {
      std::vector<std::string> names;
      for (const int group : group_numbers(file_, dim_ - 1))
        names.push_back(printable(group_name(file_, dim_ - 1, group)));
      throw input_error(
          fmt::format("{}: \"{}\" matches no group of faces in {}.{}\n  Boundary groups: {}",
                      origin_, name, file_.name, suggestion(name, names), to_text(names)));
    }
    std::vector<bool> is_listed(faces_.size());
    for (const auto& [face, item] : face_elements_) {
      if (groups.empty() ? !item.block->groups.empty() : is_in_any(*item.block, groups))
        is_listed[face] = true;
    }
    bool has_any = false;
    for (size_t i = 0; i < faces_.size(); ++i) {
      auto& [one, other] = faces_[i].sides;
      const bool belongs = !groups.empty()       ? is_listed[i]
                           : name == "interface" ? other.cell >= 0 && is_kept(one) != is_kept(other)
                                                 : other.cell < 0 && is_kept(one) && !is_listed[i];
      if (!belongs) continue;
      has_any = faces_[i].is_chosen = true;
      if (is_kept(other)) std::swap(one, other);
      if (other.cell < 0 || is_kept(one) != is_kept(other)) continue;
      throw input_error(fmt::format(
          "{}: the face of \"{}\" at {} lies between two cells, of which the case uses {}. A wall "
          "grows away from the one that it uses.",
          origin_, name, to_text(file_.points[outward(one).nodes[0]], dim_),
          is_kept(one) ? "both" : "neither"));
    }
    if (!has_any)
      throw input_error(fmt::format("{}: \"{}\" holds no face of any cell.", origin_, name));
  }

  /// A wall may be solved alone, round a lumen that is not in use.
  void keep_lumen() {
    std::set<int> groups;
    std::set<const ElementBlock*> blocks;
    for (const Face& face : faces_) {
      if (!face.is_chosen || is_kept(face.sides[0])) continue;
      const ElementBlock* const block = cells_[face.sides[0].cell].block;
      blocks.insert(block);
      groups.insert(block->groups.begin(), block->groups.end());
    }
    for (Item& cell : cells_)
      cell.is_kept = cell.is_kept || blocks.count(cell.block) > 0 || is_in_any(*cell.block, groups);
  }

  /// Makes the node at the centre of a part of a cell that has none there.
  int node_of(const Item& cell, int k) {
    if (k < cell.block->type->nodes) return cell.nodes[k];
    const ReferenceCell& reference = ReferenceCell::of(cell.block->type->shape, order_);
    const int known = added_nodes_.find(cell.nodes, reference.node_vertices[k]);
    if (known >= 0) return known;
    const Blend& blend = reference.blends[k - reference.vertices];
    std::array<int, most_cell_nodes> nodes{};
    for (const auto& entry : blend.rim) nodes[entry.first] = node_of(cell, entry.first);
    const size_t node = file_.points.size();
    file_.points.push_back(blend.of(file_.points, nodes.data()));
    for (MeshArray& array : file_.arrays) {
      for (int c = 0; c < array.components && !array.on_elements; ++c) {
        double sum = 0;
        for (const auto& [from, weight] : blend.rim)
          sum += weight * array.values[static_cast<size_t>(nodes[from]) * array.components + c];
        array.values.push_back(sum);
      }
    }
    return added_nodes_.find_or_add(cell.nodes, reference.node_vertices[k], static_cast<int>(node));
  }

  Skin::Face outward(const CellFace& side) {
    const Item& cell = cells_[side.cell];
    const auto& own = ReferenceCell::of(cell.block->type->shape, order_).faces[side.face];
    Skin::Face face{own.reference, {}};
    for (const int k : own.nodes) face.nodes.push_back(node_of(cell, k));
    const ReferenceCell& linear = linear_cell(*cell.block);
    Matrix axes{};
    for (int k = 0; k < linear.vertices; ++k)
      axes += outer(linear.at_centre.gradient[k], file_.points[cell.nodes[k]]);
    if (dim_ == 2) axes[2] = {{0, 0, 1}};
    if (determinant(axes) < 0) face.flip();
    return face;
  }

  MeshFile& file_;
  std::string origin_;
  int dim_;
  Element order_ = element_of_order(file_);
  std::vector<int> valences_ = file_.valences();
  PartIndex face_index_{valences_};
  PartIndex added_nodes_{valences_};
  std::vector<Item> cells_;
  /// By element, or -1.
  std::vector<int> cell_of_;
  std::vector<Face> faces_;
  std::multimap<int, Item> face_elements_;
};

}  // namespace

Lining find_lining(MeshFile& file, const std::vector<std::string>& from,
                   const std::vector<std::string>& regions, const std::string& origin) {
  return LiningFinder(file, origin).find(from, regions);
}

}  // namespace osier
