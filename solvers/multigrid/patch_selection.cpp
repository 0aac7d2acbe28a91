#include "solvers/multigrid/patch_selection.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/mesh/cell_map.hpp"
#include "kernels/patch/patch_tables.hpp"

namespace osier {
namespace {

/// Patches merge if their common face is this many times as wide as their centres are apart.
/// Just under two, so that rounding does not decide for cells of aspect ratio two.
constexpr double stretch_threshold = 1.99;

struct Contact {
  int a;
  int b;
  double area;
};

std::vector<Contact> contacts_within_regions(const Level& level) {
  const LocalMesh& mesh = level.mesh();
  const auto neighbours = face_neighbours(mesh);
  std::vector<Contact> contacts;
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    const CellMap map(mesh, cell);
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      const int other = neighbours[cell][face];
      if (other < cell || other >= mesh.owned_cells) continue;
      if (&level.material(other) != &level.material(cell)) continue;
      const Matrix jacobian = map.jacobian(shapes_at_nodes(mesh.dim)[face_centre_node(mesh.dim, face)]);
      contacts.push_back({cell, other, power(2, mesh.dim - 1) * norm(area_vector(jacobian, face))});
    }
  }
  return contacts;
}

/// Patches as they grow, each filed under its first cell.
class Merger {
 public:
  explicit Merger(const Level& level)
      : mesh_(level.mesh()), contacts_(contacts_within_regions(level)) {
    for (int cell = 0; cell < mesh_.owned_cells; ++cell) patches_.push_back({cell});
  }

  template <class Allowed>
  void merge_pairs(const Allowed& may_merge) {
    std::vector<std::tuple<float, int, int>> candidates;
    for (const auto& [a, b, area] : contacts_) {
      const double width = mesh_.dim == 2 ? area : std::sqrt(area);
      const double stretch = width / norm(centre(a) - centre(b));
      // In single precision, equal cells tie and so pair up in order.
      if (stretch > stretch_threshold && may_merge(a)) candidates.emplace_back(-stretch, a, b);
    }
    std::sort(candidates.begin(), candidates.end());

    std::vector<int> target(patches_.size());
    std::iota(target.begin(), target.end(), 0);
    std::vector<bool> taken(patches_.size());
    for (const auto& [stretch, a, b] : candidates) {
      if (taken[a] || taken[b] || !fits(a, b)) continue;
      taken[a] = taken[b] = true;
      target[b] = a;
      patches_[a].insert(patches_[a].end(), patches_[b].begin(), patches_[b].end());
      patches_[b].clear();
    }
    redirect_contacts(target);
  }

  Lists result() const {
    Lists lists;
    for (const auto& patch : patches_) {
      if (!patch.empty()) lists.append(patch);
    }
    return lists;
  }

 private:
  Point centre(int patch) const {
    Point sum{};
    for (const int cell : patches_[patch]) sum += mesh_.centre(cell);
    return (1.0 / static_cast<double>(patches_[patch].size())) * sum;
  }

  /// Bounds the size by that of a chain of cells.
  bool fits(int a, int b) const {
    const int dim = mesh_.dim;
    const auto cells = static_cast<int>(patches_[a].size() + patches_[b].size());
    return (2 * cells + 1) * nodes_per_face(dim) * dim + cells * (dim + 1) <= max_patch_size;
  }

  void redirect_contacts(const std::vector<int>& target) {
    for (Contact& contact : contacts_) {
      const int a = target[contact.a];
      const int b = target[contact.b];
      contact = {std::min(a, b), std::max(a, b), contact.area};
    }
    std::sort(contacts_.begin(), contacts_.end(), [](const Contact& x, const Contact& y) {
      return std::pair(x.a, x.b) < std::pair(y.a, y.b);
    });
    std::vector<Contact> joined;
    for (const Contact& contact : contacts_) {
      if (contact.a == contact.b) continue;
      if (!joined.empty() && joined.back().a == contact.a && joined.back().b == contact.b) {
        joined.back().area += contact.area;
      } else {
        joined.push_back(contact);
      }
    }
    contacts_ = std::move(joined);
  }

  const LocalMesh& mesh_;
  std::vector<Contact> contacts_;
  std::vector<std::vector<int>> patches_;
};

}  // namespace

Lists select_patches(const Level& level, const SolverSettings& settings) {
  Merger merger(level);
  const int rounds = std::max(settings.fluid_patch_merges, settings.solid_patch_merges);
  for (int round = 0; round < rounds; ++round) {
    merger.merge_pairs([&](int cell) {
      return round < (level.material(cell).is_fluid() ? settings.fluid_patch_merges
                                                      : settings.solid_patch_merges);
    });
  }
  return merger.result();
}

}  // namespace osier
