#pragma once

#include <vector>

#include "core/constraints.hpp"
#include "core/mesh/local_mesh.hpp"
#include "solvers/fsi/domain.hpp"

namespace osier {

/// A face of a level's cell, with its coarse face's condition.
struct BoundFace {
  int cell;
  int face;
  bool fluid;
  const FaceCondition* condition;

  /// The velocity, the displacement or the motion that its entry gives.
  const VectorField& values() const {
    const Boundary& entry = *condition->boundary;
    return condition->kind == FaceCondition::Kind::moving ? entry.motion
           : fluid                                        ? entry.velocity
                                                          : entry.displacement;
  }
};

/// A node whose velocity or displacement is given, in some directions at least.
struct GivenNode {
  /// One direction, and the way in which it can be met without undoing those before it.
  struct Component {
    Point direction;
    Point means;
    /// Null for zero.
    const ScalarField* value;
  };

  Point value(const Point& position, double time) const;

  int node;
  /// Otherwise it is a velocity.
  bool is_displacement;
  std::vector<Component> components;
};

/// What the conditions on a level's faces make of its nodes.
///
/// A solid node, on the interface too, follows the solid: its momentum rows are held by the solid's
/// conditions and it has no mesh-motion rows. Where conditions meet, the first of these wins: a
/// moving wall, a wall, a given vector, given components, slip. Among equals the later entry does.
struct HeldNodes {
  HeldNodes(const Domain& domain, const LocalMesh& mesh, const std::vector<BoundFace>& faces,
            const std::vector<int>& in_solid);

  ConstraintList momentum;
  ConstraintList mesh_motion;
  /// The former in the solid, the latter in the fluid.
  ConstraintList displacements;
  /// Of the owned nodes.
  std::vector<GivenNode> given;
};

}  // namespace osier
