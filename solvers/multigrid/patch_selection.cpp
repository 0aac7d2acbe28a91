#include "solvers/multigrid/patch_selection.hpp"

#include <algorithm>
#include <tuple>

#include "core/parallel/host_loop.hpp"

namespace osier {
namespace {

/// Cells may join if they are this many times as long, in some direction, as across their common
/// face.
constexpr double least_stretch = 1.3;

/// For each owned cell, the cells that it joins at the two ends of one of its axes, or -1. The most
/// stretched contacts choose first.
std::vector<std::array<int, 2>> join_cells(const Level& level, const std::vector<Point>& stretch) {
  const LocalMesh& mesh = level.mesh();
  const auto neighbours = face_neighbours(mesh);
  std::vector<std::tuple<float, int, int, int>> contacts;
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      const int other = neighbours[cell][face];
      if (other < cell || other >= mesh.owned_cells) continue;
      if (&level.material(other) != &level.material(cell)) continue;
      int back = 0;
      while (mesh.face_name(other, back) != mesh.face_name(cell, face)) ++back;
      const double strength = std::min(stretch[cell][face / 2], stretch[other][back / 2]);
      // In single precision equal cells tie, and so choose alike.
      if (strength > least_stretch) contacts.emplace_back(-strength, face, cell, back);
    }
  }
  std::sort(contacts.begin(), contacts.end());

  std::vector<int> axes(mesh.owned_cells, -1);
  std::vector<std::array<int, 2>> joined(mesh.owned_cells, {-1, -1});
  for (const auto& [strength, face, cell, back] : contacts) {
    const int other = neighbours[cell][face];
    if ((axes[cell] >= 0 && axes[cell] != face / 2) ||
        (axes[other] >= 0 && axes[other] != back / 2)) {
      continue;
    }
    axes[cell] = face / 2;
    axes[other] = back / 2;
    joined[cell][face % 2] = other;
    joined[other][back % 2] = cell;
  }
  return joined;
}

/// A cut in a line acts like a wall, which a line of cells with stretch a feels over about a^2
/// cells. Where that is short, short lines do as well and batch better.
std::ptrdiff_t useful_length(const std::vector<int>& chain, const std::vector<Point>& stretch) {
  double most = 0;
  for (const int cell : chain) {
    for (const double value : stretch[cell].entries) most = std::max(most, value);
  }
  return std::lround(std::clamp(4 * most * most, 16.0, 1024.0));
}

}  // namespace

Lists select_patches(const Level& level) {
  std::vector<Point> stretch(level.mesh().owned_cells);
  for_each_on_host("osier::host::patch::stretches", level.mesh().owned_cells,
                   [&](int cell) { stretch[cell] = stretches(level.mesh(), cell); });
  const auto joined = join_cells(level, stretch);
  std::vector<bool> seen(joined.size());
  std::vector<std::vector<int>> lines;
  // Chains are followed from an end. What is left after that are rings, which are cut anywhere.
  for (const bool rings : {false, true}) {
    for (int start = 0; start < static_cast<int>(joined.size()); ++start) {
      if (seen[start] || (!rings && joined[start][0] >= 0 && joined[start][1] >= 0)) continue;
      std::vector<int> chain;
      for (int cell = start; cell >= 0 && !seen[cell];) {
        seen[cell] = true;
        chain.push_back(cell);
        const auto [low, high] = joined[cell];
        cell = low >= 0 && !seen[low] ? low : high;
      }
      const std::ptrdiff_t longest = useful_length(chain, stretch);
      const auto size = static_cast<std::ptrdiff_t>(chain.size());
      const std::ptrdiff_t pieces =
          (size + longest - 1) / longest + (rings && size <= longest ? 1 : 0);
      for (std::ptrdiff_t i = 0; i < pieces; ++i) {
        lines.emplace_back(chain.begin() + i * size / pieces,
                           chain.begin() + (i + 1) * size / pieces);
      }
    }
  }
  // Cells are numbered compactly in space, and so are lines by their middle cells.
  std::sort(lines.begin(), lines.end(),
            [](const auto& a, const auto& b) { return a[a.size() / 2] < b[b.size() / 2]; });
  Lists patches;
  for (const auto& line : lines) patches.append(line);
  return patches;
}

}  // namespace osier
