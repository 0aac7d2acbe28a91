#include "solvers/output/wall.hpp"

#include <algorithm>

#include "solvers/output/nodal_fields.hpp"

namespace osier {
namespace {

/// Of a symmetric matrix, by the trigonometric solution of its cubic.
double largest_eigenvalue(const Matrix& matrix) {
  const double mean = trace(matrix) / 3;
  const Matrix deviator = plus_identity(matrix, -mean);
  const double radius = std::sqrt(trace(deviator * deviator) / 6);
  if (radius == 0) return mean;
  const double cosine = std::clamp(determinant((1 / radius) * deviator) / 2, -1.0, 1.0);
  return mean + 2 * radius * std::cos(std::acos(cosine) / 3);
}

}  // namespace

Wall::Wall(const Level& on_level, const FaceTest& is_wall)
    : level(on_level),
      places_(level.mesh().nodes(), -1),
      halo_(level.ranks(), find_faces(is_wall), 3) {}

Sharing Wall::find_faces(const FaceTest& is_wall) {
  const LocalMesh& mesh = level.mesh();
  std::vector<CellFace> others;
  for (const CellFace& at : level.boundary.wetted_faces)
    (is_wall(mesh.coarse_cell(at.cell), at.face) ? faces : others).push_back(at);
  for (const CellFace& at : faces) {
    for (const int node : mesh.face_nodes(at.cell, at.face)) {
      if (places_[node] >= 0) continue;
      places_[node] = size();
      nodes.push_back(node);
    }
  }
  const auto touches = [&](const auto& list) {
    return std::any_of(list.begin(), list.end(), [&](int node) { return places_[node] >= 0; });
  };
  std::copy_if(others.begin(), others.end(), std::back_inserter(rim_faces),
               [&](const CellFace& at) { return touches(mesh.face_nodes(at.cell, at.face)); });
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (level.material(cell).is_fluid() && touches(mesh.nodes_in(cell))) cells.push_back(cell);
  }
  return Sharing::at_nodes(level.ranks(), mesh, mesh.cells(), size(),
                           [&](int cell, int k) { return places_[mesh.nodes_of(cell)[k]]; });
}

void Wall::fill_ghosts(std::vector<Point>& values) const {
  if (level.ranks().size() == 1) return;
  const Vector flat = to_nodal_vector("osier::output::wall", values, 3);
  halo_.fill_ghosts(flat);
  values = to_points(flat, 3);
}

std::vector<double> largest_principal_stress(const Level& level, const Vector& state) {
  const LocalMesh& mesh = level.mesh();
  std::vector<double> largest(mesh.nodes());
  if (!level.domain.has_solid()) return largest;
  const OutputMesh output(level);
  const std::vector<float> stress = solid_stress(HostSolution(level, state), output).values;
  std::vector<bool> is_done(output.mesh().nodes());
  std::vector<bool> has_value(mesh.nodes());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    if (level.material(cell).is_fluid()) continue;
    for (int k = 0; k < mesh.nodes_in(cell).size(); ++k) {
      // Where solids meet, each has its own copy of a node.
      const size_t copy = output.mesh().nodes_of(cell)[k];
      if (is_done[copy]) continue;
      const float* const s = &stress[6 * copy];
      const double value =
          largest_eigenvalue({{{{s[0], s[3], s[5]}}, {{s[3], s[1], s[4]}}, {{s[5], s[4], s[2]}}}});
      const int node = mesh.nodes_of(cell)[k];
      largest[node] = has_value[node] ? std::max(largest[node], value) : value;
      is_done[copy] = has_value[node] = true;
    }
  }
  return largest;
}

}  // namespace osier
