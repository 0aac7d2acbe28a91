#include "core/io/formats/set_faces.hpp"

#include <algorithm>

#include "core/mesh/part_index.hpp"
#include "core/mesh/reference_cell.hpp"

namespace osier {
namespace {

const std::vector<ReferenceCell::Face>& faces_of_type(const ElementType& type) {
  return ReferenceCell::of(type.shape, Element::quadratic).faces;
}

}  // namespace

SetFaces::SetFaces(MeshDraft& draft) : draft_(draft) {
  if (draft.dimension() < 2) return;
  std::vector<size_t> cells;
  std::vector<int> valences(draft.file.points());
  for (size_t i = 0; i < draft.size(); ++i) {
    if (draft.type(i).dim != draft.dimension()) continue;
    cells.push_back(i);
    for (int k = 0; k < draft.type(i).nodes; ++k) ++valences[draft.nodes(i)[k]];
  }
  PartIndex index(valences);
  std::vector<Side> all;
  std::vector<bool> is_kept;
  for (const size_t cell : cells) {
    int face = 0;
    for (const ReferenceCell::Face& part : faces_of_type(draft.type(cell))) {
      const int next = static_cast<int>(all.size());
      const int number = index.find_or_add(draft.nodes(cell), part.vertices, next);
      if (number == next) {
        all.push_back({cell, face, true});
        is_kept.push_back(true);
      } else {
        Side& first = all[number];
        is_kept[number] = !draft.in_same_groups(first.cell, cell);
        first.is_outer = false;
      }
      ++face;
    }
  }
  for (size_t i = 0; i < all.size(); ++i) {
    if (!is_kept[i]) continue;
    const int first = faces_of_type(draft.type(all[i].cell))[all[i].face].nodes[0];
    by_node_.emplace_back(draft.nodes(all[i].cell)[first], sides_.size());
    sides_.push_back(all[i]);
  }
  std::sort(by_node_.begin(), by_node_.end());
}

void SetFaces::add(const Side& side, int group) {
  const ReferenceCell::Face& face = faces_of_type(draft_.type(side.cell))[side.face];
  std::string corners;
  for (int k = 0; k < face.reference->vertices; ++k)
    corners += static_cast<char>('0' + face.nodes[k]);
  draft_.add_side(side.cell, corners, group);
}

bool SetFaces::add_of_nodes(std::vector<int> nodes, int group) {
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  std::vector<Side> outer, inner;
  for (const int node : nodes) {
    auto at = std::lower_bound(by_node_.begin(), by_node_.end(), std::pair(node, size_t{0}));
    for (; at != by_node_.end() && at->first == node; ++at) {
      const Side& side = sides_[at->second];
      const ElementType& type = draft_.type(side.cell);
      const auto is_in_set = [&](int k) {
        return k >= type.nodes ||
               std::binary_search(nodes.begin(), nodes.end(), draft_.nodes(side.cell)[k]);
      };
      const std::vector<int>& own = faces_of_type(type)[side.face].nodes;
      if (std::all_of(own.begin(), own.end(), is_in_set))
        (side.is_outer ? outer : inner).push_back(side);
    }
  }
  for (const Side& side : outer.empty() ? inner : outer) add(side, group);
  return !outer.empty() || !inner.empty();
}

bool SetFaces::add_of_cell(size_t cell, int group) {
  const size_t before = draft_.size();
  auto at = std::partition_point(sides_.begin(), sides_.end(),
                                 [&](const Side& side) { return side.cell < cell; });
  for (; at != sides_.end() && at->cell == cell; ++at) {
    if (at->is_outer) add(*at, group);
  }
  return draft_.size() > before;
}

}  // namespace osier
