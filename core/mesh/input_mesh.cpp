#include "core/mesh/input_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/mesh/cell_builder.hpp"
#include "core/mesh/validity.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

int mesh_dimension(const GmshFile& file) {
  int dim = 0;
  for (const auto& block : file.blocks) dim = std::max(dim, block.type->dim);
  if (dim >= 2) return dim;
  throw input_error(
      fmt::format("{}: the mesh has no 2D or 3D elements. Gmsh saves only those in a Physical "
                  "Surface or Physical Volume.",
                  file.name));
}

bool has_groups(const GmshFile& file, int dim) {
  return std::any_of(file.blocks.begin(), file.blocks.end(), [&](const ElementBlock& block) {
    return block.type->dim == dim && !block.groups.empty();
  });
}

class Reader {
 public:
  Reader(const GmshFile& file, double scale)
      : file_(file),
        dim_(mesh_dimension(file)),
        has_regions_(has_groups(file, dim_)),
        has_boundaries_(has_regions_ || has_groups(file, dim_ - 1)),
        cells_(file, dim_, scale, needs_splitting()) {
    result_.name = file.name;
  }

  InputMesh read() && {
    add_cells();
    add_faces();
    result_.regions = named(dim_, std::move(regions_));
    result_.boundaries = named(dim_ - 1, std::move(boundaries_));
    result_.mesh = std::move(cells_.mesh);
    list_unusable_groups();
    add_notices();
    return std::move(result_);
  }

 private:
  using Members = std::map<int, std::vector<int>>;

  bool gives_cells(const ElementBlock& block) const {
    return block.type->dim == dim_ && (!has_regions_ || !block.groups.empty());
  }

  /// In a mesh without physical groups the entities take their place.
  bool goes_by_entities(int dim) const { return dim == dim_ ? !has_regions_ : !has_boundaries_; }

  std::vector<int> groups_of(const ElementBlock& block) const {
    return goes_by_entities(block.type->dim) ? std::vector{block.entity} : block.groups;
  }

  bool needs_splitting() const {
    bool needed = false;
    for (const ElementBlock& block : file_.blocks) {
      if (!gives_cells(block)) continue;
      if (block.type->shape == Shape::pyramid) {
        throw input_error(fmt::format(
            "{}: element {} at {} is a pyramid, which cannot be split into hexahedra that fit its "
            "neighbours. Gmsh puts pyramids where tetrahedra meet quadrilaterals: mesh without "
            "Recombine there.",
            file_.name, block.tags[0], to_text(file_.points[block.nodes[0]], 3)));
      }
      needed = needed || element_shape(block.type->shape).whole.empty();
    }
    return needed;
  }

  void check_vertices(const ElementBlock& block, size_t i) const {
    const int* const first = block.element(i);
    for (int k = element_shape(block.type->shape).vertices - 1; k > 0; --k) {
      if (std::count(first, first + k, first[k]) == 0) continue;
      throw input_error(
          fmt::format("{}: element {} uses a vertex twice.", file_.name, block.tags[i]));
    }
  }

  void add_cells() {
    for (const ElementBlock& block : file_.blocks) {
      if (!gives_cells(block)) continue;
      const std::vector<int> groups = groups_of(block);
      std::int64_t& elements = result_.elements[block.type->name];
      for (size_t i = 0; i < block.tags.size(); ++i) {
        check_vertices(block, i);
        // Version 2.2 repeats an element for each group that it is in.
        const size_t before = result_.cell_tags.size();
        const auto [first, count] = cells_.add(*block.type, block.element(i));
        result_.cell_tags.resize(cells_.mesh.cells(), block.tags[i]);
        if (result_.cell_tags.size() > before) ++elements;
        if (result_.cell_tags.size() > limits::mesh_cells) {
          throw input_error(fmt::format("{}: the mesh exceeds the limit of {} cells.", file_.name,
                                        with_commas(limits::mesh_cells)));
        }
        for (const int group : groups) {
          for (int cell = first; cell < first + count; ++cell) regions_[group].push_back(cell);
        }
      }
    }
  }

  void add_faces() {
    for (const ElementBlock& block : file_.blocks) {
      const bool is_untagged = block.type->dim == dim_ && !gives_cells(block);
      if (is_untagged) untagged_ += static_cast<std::int64_t>(block.tags.size());
      if ((!is_untagged && block.type->dim != dim_ - 1) || block.type->shape == Shape::pyramid) {
        continue;
      }
      std::vector<int> faces;
      for (const auto& part : element_shape(block.type->shape).parts) {
        for (size_t i = 0; i < block.tags.size() && part.dim == dim_ - 1; ++i) {
          cells_.find_faces(part, block.element(i), faces);
        }
      }
      const auto add_to = [&](std::vector<int>& list) {
        list.insert(list.end(), faces.begin(), faces.end());
      };
      if (is_untagged) {
        add_to(result_.faces_toward_untagged);
      } else if (!faces.empty()) {
        for (const int group : groups_of(block)) add_to(boundaries_[group]);
      }
    }
  }

  std::vector<Group> named(int dim, Members&& members) const {
    std::vector<Group> groups;
    for (auto& [number, list] : members) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
      const auto name = file_.group_names.find({dim, number});
      const bool has_name =
          name != file_.group_names.end() && !name->second.empty() && !goes_by_entities(dim);
      groups.push_back({number, has_name ? name->second : std::to_string(number), std::move(list)});
    }
    return groups;
  }

  void list_unusable_groups() {
    std::set<std::string> names;
    for (const auto& entry : file_.group_names) names.insert(entry.second);
    for (const Group& group : result_.regions) names.erase(group.name);
    for (const Group& group : result_.boundaries) names.erase(group.name);
    result_.unusable_groups.assign(names.begin(), names.end());
  }

  void add_notices() {
    const char* const kinds[] = {"", "Curve", "Surface", "Volume"};
    for (const int dim : {dim_, dim_ - 1}) {
      if (!goes_by_entities(dim)) continue;
      result_.notices.push_back(fmt::format(
          "the mesh has no Physical {0}, so each {0} is a group, under its number", kinds[dim]));
    }
    if (untagged_ > 0) {
      result_.notices.push_back(fmt::format("{} elements are in no Physical {}, and left out",
                                            with_commas(untagged_), kinds[dim_]));
    }
    std::int64_t elements = 0;
    for (const auto& entry : result_.elements) elements += entry.second;
    if (elements == result_.mesh.cells()) return;
    result_.notices.push_back(fmt::format("the mesh's {} elements are split into {} {}",
                                          with_commas(elements), with_commas(result_.mesh.cells()),
                                          dim_ == 2 ? "quadrilaterals" : "hexahedra"));
  }

  const GmshFile& file_;
  int dim_;
  bool has_regions_;
  bool has_boundaries_;
  CellBuilder cells_;
  Members regions_;
  Members boundaries_;
  std::int64_t untagged_ = 0;
  InputMesh result_;
};

}  // namespace

InputMesh make_input_mesh(const GmshFile& file, double scale) {
  InputMesh input = Reader(file, scale).read();
  check_coordinates(input);
  if (input.mesh.dim == 2) lay_flat(input);
  orient_cells(input);
  check_overlaps(input);
  return input;
}

}  // namespace osier
