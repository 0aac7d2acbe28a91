#include "core/io/sharp_edges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/io/elements.hpp"
#include "core/mesh/part_index.hpp"

namespace osier {
namespace {

/// An octagonal pipe has one wall, and a cap may be cut 40 degrees askew.
constexpr double sharp_degrees = 50;
/// The last takes all the rest, as on a mesh of voxels.
constexpr size_t most_patches = 100;

struct OuterFace {
  const ElementBlock* block;
  const int* cell_nodes;
  const ReferenceCell::Face* face;
  /// As many as the cell's type has, in Gmsh's order.
  std::vector<int> nodes{};
  /// Outward.
  Point area{};
};

/// Fills in its nodes and area.
void measure_face(const MeshFile& file, OuterFace& outer) {
  const ReferenceCell& cell = linear_cell(*outer.block);
  const auto& curved = ReferenceCell::of(cell.shape, Element::quadratic).faces;
  for (const int k : curved[outer.face - cell.faces.data()].nodes) {
    if (k < outer.block->type->nodes) outer.nodes.push_back(outer.cell_nodes[k]);
  }
  const int corners = outer.face->reference->vertices;
  const auto corner = [&](int k) { return file.points[outer.nodes[k % corners]]; };
  outer.area = cell.dim == 2 ? corner(1) - corner(0)
                             : 0.5 * cross(corner(2) - corner(0), corner(3) - corner(1));
  Point inward{};
  for (int k = 0; k < cell.vertices; ++k) inward += file.points[outer.cell_nodes[k]] - corner(0);
  if (cell.dim == 2) {
    const Point across = cross(outer.area, cross(outer.area, inward));
    outer.area = (norm(outer.area) / norm(across)) * across;
  } else if (dot(outer.area, inward) > 0) {
    outer.area = -1.0 * outer.area;
  }
}

std::vector<OuterFace> find_outer_faces(const MeshFile& file, const std::vector<int>& valences) {
  const int dim = file.dimension();
  PartIndex cells(valences);
  PartIndex index(valences);
  struct Sides {
    int cell;
    std::uint8_t face;
    bool is_outer;
  };
  std::vector<Sides> sides;
  for_each_element(file, [&](const ElementBlock& block, const int* nodes, size_t number) {
    const ReferenceCell& cell = linear_cell(block);
    const int element = static_cast<int>(number);
    if (cell.dim != dim || cells.find_or_add(nodes, cell.all_vertices(), element) != element)
      return;
    for (size_t face = 0; face < cell.faces.size(); ++face) {
      const int fresh = static_cast<int>(sides.size());
      const int name = index.find_or_add(nodes, cell.faces[face].vertices, fresh);
      if (name == fresh) sides.push_back({element, static_cast<std::uint8_t>(face), true});
      sides[name].is_outer = name == fresh;
    }
  });
  std::vector<OuterFace> faces;
  auto next = sides.begin();
  for_each_element(file, [&](const ElementBlock& block, const int* nodes, size_t number) {
    for (; next != sides.end() && next->cell == static_cast<int>(number); ++next) {
      if (!next->is_outer) continue;
      faces.push_back({&block, nodes, &linear_cell(block).faces[next->face]});
      measure_face(file, faces.back());
    }
  });
  return faces;
}

/// For each face, the first that it reaches without crossing a sharp edge.
std::vector<int> smooth_patches(const std::vector<OuterFace>& faces,
                                const std::vector<int>& valences) {
  const double least_cosine = std::cos(sharp_degrees * M_PI / 180);
  std::vector<int> patch(faces.size());
  std::iota(patch.begin(), patch.end(), 0);
  const auto root = [&](int k) {
    while (patch[k] != k) k = patch[k] = patch[patch[k]];
    return k;
  };
  PartIndex edges(valences);
  for (int k = 0; k < static_cast<int>(faces.size()); ++k) {
    const OuterFace& one = faces[k];
    const int corners = one.face->reference->vertices;
    for (int side = 0; side < corners; ++side) {
      const VertexSet edge = 1U << side | (corners > 2 ? 1U << (side + 1) % corners : 0);
      const int met = edges.find_or_add(one.nodes.data(), edge, k);
      const OuterFace& other = faces[met];
      if (one.block->groups == other.block->groups &&
          dot(one.area, other.area) > least_cosine * norm(one.area) * norm(other.area)) {
        const int a = root(k);
        const int b = root(met);
        patch[std::max(a, b)] = std::min(a, b);
      }
    }
  }
  for (int& first : patch) first = root(first);
  return patch;
}

const ElementType* face_type(const OuterFace& outer) {
  for (int number = 1;; ++number) {
    const ElementType* const type = gmsh_element_type(number);
    if (type->shape == outer.face->reference->shape &&
        type->nodes == static_cast<int>(outer.nodes.size()))
      return type;
  }
}

}  // namespace

void group_outer_faces(MeshFile& file) {
  const std::vector<int> valences = file.valences();
  const std::vector<OuterFace> faces = find_outer_faces(file, valences);
  const std::vector<int> patch_of = smooth_patches(faces, valences);
  std::vector<double> areas(faces.size());
  std::vector<int> patches;
  for (size_t k = 0; k < faces.size(); ++k) {
    if (const double area = norm(faces[k].area); std::isfinite(area)) areas[patch_of[k]] += area;
    if (patch_of[k] == static_cast<int>(k)) patches.push_back(patch_of[k]);
  }
  // In single precision, so that rounding does not decide between equal areas.
  std::stable_sort(patches.begin(), patches.end(), [&](int a, int b) {
    return static_cast<float>(areas[a]) > static_cast<float>(areas[b]);
  });
  std::vector<int> numbers(faces.size());
  for (size_t k = 0; k < patches.size(); ++k)
    numbers[patches[k]] = static_cast<int>(std::min(k + 1, most_patches));

  std::map<std::pair<int, const ElementType*>, ElementBlock> blocks;
  for (size_t k = 0; k < faces.size(); ++k) {
    const int number = numbers[patch_of[k]];
    const ElementType* const type = face_type(faces[k]);
    ElementBlock& block =
        blocks.try_emplace({number, type}, ElementBlock{type, {number}, {}, {}}).first->second;
    block.tags.push_back(k);
    block.nodes.insert(block.nodes.end(), faces[k].nodes.begin(), faces[k].nodes.end());
  }
  for (auto& entry : blocks) file.blocks.push_back(std::move(entry.second));
  pad_arrays(file);
  file.notices.push_back(fmt::format(
      "no face has a marker, so the outer faces are split at edges sharper than {} degrees; the "
      "groups are numbered 1 to {} by falling area",
      sharp_degrees, std::min(patches.size(), most_patches)));
}

}  // namespace osier
