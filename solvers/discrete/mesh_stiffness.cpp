#include "solvers/discrete/mesh_stiffness.hpp"

#include <algorithm>

namespace osier {

MeshStiffness::MeshStiffness(const Domain& domain, const LocalMesh& mesh)
    : domain_(domain), mesh_(mesh), distances_(domain.mesh.nodes(), -1) {
  if (domain.problem.mesh_motion.stiffening == MeshMotionSettings::Stiffening::size) return;
  const Mesh& coarse = domain.mesh;
  for (int cell = 0; cell < coarse.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(coarse.dim); ++face) {
      if (!domain.is_wetted(cell, face) || domain.neighbours[cell][face] < 0) continue;
      for (int k = 0; k < nodes_per_face(coarse.dim); ++k) {
        const int node = coarse.nodes_of(cell)[face_node(coarse.dim, face, k)];
        if (distances_[node] < 0) interface_.push_back(coarse.points[node]);
        distances_[node] = 0;
      }
    }
  }
}

double MeshStiffness::operator()(int cell, double volume) {
  const double extent = domain_.extent;
  if (interface_.empty()) return std::ldexp(extent * extent, -mesh_.dim * mesh_.level);
  return volume * std::pow(extent, 3 - mesh_.dim) / distance_of_centre(cell);
}

double MeshStiffness::distance_of_coarse_node(int node) {
  if (distances_[node] >= 0) return distances_[node];
  double least = HUGE_VAL;
  for (const Point& point : interface_) {
    const Point offset = point - domain_.mesh.points[node];
    least = std::min(least, dot(offset, offset));
  }
  return distances_[node] = std::sqrt(least);
}

double MeshStiffness::distance_of_centre(int cell) {
  // Where the centre lies in the coarse cell, whose nodes are at 0, 1 and 2.
  const int dim = mesh_.dim;
  Point position{};
  for (int axis = 0; axis < dim; ++axis) {
    position[axis] = 1;
    for (int generation = 0; generation < mesh_.level; ++generation) {
      const auto upper_half = mesh_.cell_ids[cell] >> (dim * generation + axis) & 1;
      position[axis] = position[axis] / 2 + static_cast<double>(upper_half);
    }
  }
  // Linear between the nodes, since a quadratic could dip below zero.
  const int* const nodes = domain_.mesh.nodes_of(mesh_.coarse_cell(cell));
  double distance = 0;
  for (int k = 0; k < nodes_per_cell(dim); ++k) {
    double weight = 1;
    for (int axis = 0; axis < dim; ++axis) {
      weight *= std::max(1 - std::abs(position[axis] - digit(k, axis)), 0.0);
    }
    if (weight > 0) distance += weight * distance_of_coarse_node(nodes[k]);
  }
  return distance;
}

}  // namespace osier
