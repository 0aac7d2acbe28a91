#pragma once

#include <vector>

#include "solvers/output/forces.hpp"

namespace osier {

/// The faces of one level on which the fluid does not slip, on the owned and the ghost cells. So a
/// rank has every face at the nodes that it owns.
class Wall {
 public:
  /// Collective.
  Wall(const Level& on_level, const FaceTest& is_wall);

  int size() const { return static_cast<int>(nodes.size()); }
  bool owns(int place) const { return level.mesh().owns_node(nodes[place]); }
  const ReferenceCell::Face& side(const CellFace& at) const {
    return level.mesh().reference(at.cell).faces[at.face];
  }
  /// Where a face's k-th node stands in `nodes`, or -1.
  int place(const CellFace& at, int k) const {
    return places_[level.mesh().nodes_of(at.cell)[side(at).nodes[k]]];
  }
  /// Gives values by place their owners'. Collective.
  void fill_ghosts(std::vector<Point>& values) const;

  const Level& level;
  std::vector<CellFace> faces;
  /// The other wetted faces that touch them: those of inlets, outlets and planes of symmetry.
  std::vector<CellFace> rim_faces;
  /// The mesh's nodes on the wall.
  std::vector<int> nodes;
  /// The fluid's cells at these.
  std::vector<int> cells;

 private:
  /// Fills the lists.
  Sharing find_faces(const FaceTest& is_wall);

  std::vector<int> places_;
  Halo halo_;
};

/// What acts on the wall at one time, by node of the mesh.
struct WallLoads {
  /// The tangential traction that the fluid exerts. It is zero off the wall.
  std::vector<Point> shear;
  /// The largest principal Cauchy stress. It is zero off the solid.
  std::vector<double> stress;
};

/// The fluid's momentum rows at the wall's owned nodes, without the stabilisation. That of linear
/// cells is a stress of its own, which on a coarse mesh exceeds the viscous one. Collective.
std::vector<Point> unstabilized_rows(const Wall& wall, const HostSolution& solution,
                                     const HostSolution& rate, double time);

/// `rows` are those, or the fluid's of CoupledSystem::reactions. Collective.
std::vector<Point> recover_shear(const Wall& wall, const HostSolution& solution,
                                 const std::vector<Point>& rows);

/// From the stress that is written, and so right at the nodes of the owned cells. Collective.
std::vector<double> largest_principal_stress(const Level& level, const Vector& state);

}  // namespace osier
