#include "apps/survey/tube.hpp"

#include <numeric>

#include "core/mesh/cell_map.hpp"

namespace osier {
namespace {

struct SurfaceAreas {
  double outer = 0;
  /// Toward other regions.
  double covered = 0;
};

std::vector<SurfaceAreas> surface_areas(const MeshSurvey& survey, const std::vector<int>& body_of) {
  const Mesh& mesh = survey.input.mesh;
  std::vector<SurfaceAreas> areas(body_of.size() + 1);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const int body = body_of[survey.region_of[cell]];
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      const int other = survey.neighbours[cell][face];
      if (other >= 0 && body_of[survey.region_of[other]] == body) continue;
      (other < 0 ? areas[body].outer : areas[body].covered) += face_area(mesh, {cell, face});
    }
  }
  return areas;
}

/// The moments of a group's outer faces.
struct FaceMoments {
  FaceMoments(const Mesh& mesh, const BoundarySurvey& one) {
    const Point origin = one.bounds.centre();
    double squares = 0;
    for (const CellFace& at : one.outer) {
      const double part = face_area(mesh, at);
      const Point offset = mesh.face_centre(at.cell, at.face) - origin;
      area += part;
      normal += part * face_normal(mesh, at.cell, at.face);
      centre += part * offset;
      squares += part * dot(offset, offset);
    }
    centre = (1 / area) * centre;
    // A disc has 1, a rectangle of 1 to 4 has 0.45, and a ring far less.
    const double spread = 2 * M_PI * (squares / area - dot(centre, centre));
    is_round = mesh.dim == 2 || area > 0.5 * spread;
    is_flat = norm(normal) > 0.98 * area;
    centre += origin;
  }

  double area = 0;
  /// Times the area.
  Point normal{};
  Point centre{};
  bool is_flat;
  bool is_round;
};

}  // namespace

int wrapped_region(const MeshSurvey& survey, const std::vector<int>& regions) {
  if (regions.size() < 2) return -1;
  std::vector<int> own(survey.regions.size());
  std::iota(own.begin(), own.end(), 0);
  const std::vector<SurfaceAreas> areas = surface_areas(survey, own);
  double total = 0;
  for (const int i : regions) total += survey.regions[i].measure;
  int found = -1;
  double thickest = 0;
  for (const int i : regions) {
    // A small one is rather a body in a flow.
    const double volume = survey.regions[i].measure;
    if (areas[i].covered <= areas[i].outer || areas[i].outer == 0 || volume < 0.2 * total) continue;
    const double thickness = volume / (areas[i].covered + areas[i].outer);
    if (thickness <= thickest) continue;
    thickest = thickness;
    found = i;
  }
  return found;
}

std::vector<const BoundarySurvey*> tube_caps(const MeshSurvey& survey,
                                             const std::vector<bool>& regions) {
  const SurfaceAreas areas = surface_areas(survey, {regions.begin(), regions.end()})[1];
  const double surface = areas.outer + areas.covered;
  double flat = 0;
  std::vector<const BoundarySurvey*> caps;
  for (const BoundarySurvey& one : survey.boundaries) {
    if (!one.inside_regions.empty() ||
        std::none_of(one.bounds_regions.begin(), one.bounds_regions.end(),
                     [&](int region) { return regions[region]; }))
      continue;
    const FaceMoments moments(survey.input.mesh, one);
    if (moments.is_flat) flat += moments.area;
    if (moments.is_flat && moments.is_round && moments.area < 0.2 * surface) caps.push_back(&one);
  }
  if (caps.size() < 2 || flat > 0.5 * surface) return {};
  // The ends of a straight pipe differ only by their meshes, and then the first in number leads.
  double largest = 0;
  for (const BoundarySurvey* cap : caps) largest = std::max(largest, cap->measure);
  std::stable_partition(caps.begin(), caps.end(),
                        [&](const BoundarySurvey* cap) { return cap->measure > 0.97 * largest; });
  return caps;
}

bool lies_beside_caps(const MeshSurvey& survey, const BoundarySurvey& one,
                      const std::vector<const BoundarySurvey*>& caps) {
  const Mesh& mesh = survey.input.mesh;
  std::vector<FaceMoments> planes;
  planes.reserve(caps.size());
  for (const BoundarySurvey* cap : caps) planes.emplace_back(mesh, *cap);
  double area = 0;
  for (const CellFace& at : one.outer) {
    const auto holds_face = [&](const FaceMoments& cap) {
      const Point offset = mesh.face_centre(at.cell, at.face) - cap.centre;
      return dot(face_normal(mesh, at.cell, at.face), unit(cap.normal)) > 0.8 &&
             std::abs(dot(offset, unit(cap.normal))) < 0.3 * norm(offset);
    };
    if (std::any_of(planes.begin(), planes.end(), holds_face)) area += face_area(mesh, at);
  }
  return area > 0.8 * one.measure;
}

}  // namespace osier
