#pragma once

#include "core/constraints.hpp"
#include "kernels/face_kernels.hpp"
#include "solvers/discrete/domain.hpp"

namespace osier {

/// The domain's conditions on the nodes and faces of one level.
///
/// A solid node, on the interface too, follows the solid: its momentum rows are held by the solid's
/// conditions and it has no mesh-motion rows. Where conditions meet, a wall wins over a prescribed
/// value, which wins over slip.
class BoundaryConditions {
 public:
  BoundaryConditions(const Domain& domain, const Space& space);

  Constraints momentum_rows;
  Constraints mesh_motion_rows;
  /// One for a solid node, zero for any other.
  Array<int> in_solid;
  LoadedFaces loaded_faces;

  /// Evaluates the pressures and tractions.
  void set_time(double time);

  /// The change that makes a state meet its prescribed values, times `load`.
  Vector defect(Fields fields, const Vector& state, double load) const;

 private:
  struct Face {
    int cell;
    int face;
    bool fluid;
    const FaceCondition* condition;
  };
  struct Prescribed {
    int node;
    bool fluid;
    const VectorField* value;
  };

  void constrain(const std::vector<Face>& faces, const std::vector<int>& solid);

  const Space& space_;
  double time_ = 0;
  std::vector<Face> loaded_;
  double viscosity_;
  std::vector<Prescribed> prescribed_;
  Constraints velocities_;
  Constraints displacements_;
};

}  // namespace osier
