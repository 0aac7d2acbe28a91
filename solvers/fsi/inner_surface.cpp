#include "solvers/fsi/inner_surface.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/fsi/domain.hpp"

namespace osier {
namespace {

/// A part of the solids' surface between sharp edges.
struct SmoothPart {
  double area = 0;
  /// The integral of its curvature: 2 pi times the length inside a tube, and minus that outside.
  double hollowness = 0;
  std::vector<int> beside{};
};

/// `part_of` receives each facet's.
std::vector<SmoothPart> smooth_parts(const Skin& skin, bool is_axisymmetric,
                                     std::vector<int>& part_of) {
  // Only edges that stand out count, so a coarse tube's inside is one part.
  constexpr double sharp = 35 * M_PI / 180;
  std::vector<SmoothPart> parts;
  part_of.assign(skin.facets.size(), -1);
  for (size_t first = 0; first < part_of.size(); ++first) {
    if (part_of[first] >= 0) continue;
    part_of[first] = static_cast<int>(parts.size());
    SmoothPart& part = parts.emplace_back();
    for (std::vector<size_t> open{first}; !open.empty();) {
      const Skin::Facet& facet = skin.facets[open.back()];
      open.pop_back();
      part.area += facet.area;
      if (is_axisymmetric && skin.points[facet.nodes[0]][1] > 1e-6 * facet.area)
        part.hollowness += facet.area * facet.normal[1];
      for (int k = 0; k < skin.dim; ++k) {
        const int other = facet.across[k];
        if (other < 0) continue;
        const double bend = skin.bend(facet, k);
        if (bend < -sharp) {
          part.beside.push_back(other);
          continue;
        }
        const auto [from, to] = skin.side(facet, k);
        const double length = skin.dim == 2 ? 1 : norm(skin.points[to] - skin.points[from]);
        if (!is_axisymmetric) part.hollowness += 0.5 * bend * length;
        if (part_of[other] < 0) open.push_back(other);
        part_of[other] = part_of[first];
      }
    }
  }
  return parts;
}

std::vector<CellFace> bare_solid_faces(const Domain& domain, bool only_wetted) {
  std::vector<CellFace> faces;
  domain.for_each_face([&](int cell, int face) {
    const int other = domain.neighbours[cell][face];
    if (!domain.is_fluid(cell) && (other < 0 ? !only_wetted : domain.is_fluid(other)))
      faces.push_back({cell, face});
  });
  return faces;
}

}  // namespace

Skin skin_under(const Mesh& mesh, const std::vector<CellFace>& faces) {
  std::vector<Skin::Face> list;
  list.reserve(faces.size());
  for (const auto& [cell, face] : faces) {
    list.push_back({mesh.reference(cell).faces[face].reference, mesh.face_nodes(cell, face)});
    list.back().flip();
  }
  return {mesh.dim, mesh.points, list};
}

std::vector<CellFace> wetted_solid_faces(const Domain& domain) {
  return bare_solid_faces(domain, true);
}

std::vector<CellFace> hollow_solid_faces(const Domain& domain) {
  const std::vector<CellFace> faces = bare_solid_faces(domain, false);
  const Skin skin = skin_under(domain.mesh, faces);
  std::vector<int> part_of;
  const std::vector<SmoothPart> parts = smooth_parts(skin, domain.is_axisymmetric(), part_of);
  SmoothPart most;
  for (const SmoothPart& part : parts) {
    if (part.hollowness > most.hollowness) most = part;
  }
  const double size = domain.is_axisymmetric() ? most.area
                      : skin.dim == 3          ? std::sqrt(most.area)
                                               : 1;
  if (!(most.hollowness > 0.05 * size)) return {};
  const auto is_hollow = [&](int facet) {
    return parts[part_of[facet]].hollowness > 0.05 * most.hollowness;
  };
  std::vector<bool> is_inner(faces.size());
  std::vector<bool> is_island;
  is_island.reserve(parts.size());
  // Sharp edges may cut a few faces out of the ridge between two branches.
  for (const SmoothPart& part : parts) {
    is_island.push_back(part.area < 0.05 * most.area && !part.beside.empty() &&
                        std::all_of(part.beside.begin(), part.beside.end(), is_hollow));
  }
  for (int facet = 0; facet < static_cast<int>(part_of.size()); ++facet) {
    if (is_hollow(facet) || is_island[part_of[facet]]) is_inner[skin.facets[facet].face] = true;
  }
  std::vector<CellFace> inner;
  for (size_t i = 0; i < faces.size(); ++i) {
    if (is_inner[i]) inner.push_back(faces[i]);
  }
  return inner;
}

}  // namespace osier
