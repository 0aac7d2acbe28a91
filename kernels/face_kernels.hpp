#pragma once

#include <vector>

#include "core/parallel/schedule.hpp"
#include "core/space.hpp"
#include "kernels/equations.hpp"
#include "kernels/physics/material.hpp"
#include "kernels/physics/surface.hpp"

// The terms of the momentum balance on outer faces. Such faces are few, so their kernels are plain:
// one face a thread and no sum factorisation.

namespace osier {

/// Faces of one shape. Each has as many Gauss points as nodes.
struct FaceGroup {
  /// `face_nodes` lists each face's nodes in the order of its reference cell.
  FaceGroup(const Space& space, const Material& wetting, const ReferenceCell& of_faces,
            const std::vector<int>& face_nodes);

  int size() const { return length(nodes) / reference->size(); }
  /// The unknowns of one face, which is the order of a face matrix.
  Layout face_layout() const { return {layout.dim, reference->size(), 0}; }

  const ReferenceCell* reference;
  Fluid fluid;
  bool axisymmetric;
  /// Whether only the springs see the displacement; see Material.
  bool holds_shape;
  Layout layout;
  Vector coordinates;
  /// By Gauss point: its weight, the shape functions, and their slopes along each axis.
  Vector shapes;
  Array<int> nodes;
  /// By face and Gauss point.
  Array<SurfaceLoad> loads;
  Schedule schedule;
};
using LoadedFaces = std::vector<FaceGroup>;

void add_face_residual(const LoadedFaces& faces, const CoupledEquations& equations,
                       const Vector& residual);

/// y += J x
void add_face_jacobian(const LoadedFaces& faces, const CoupledEquations& equations, const Vector& x,
                       const Vector& y);

/// The flow out through this rank's faces or, given a `change` of the state, its derivative.
double face_outflow(const LoadedFaces& faces, const CoupledEquations& equations,
                    const Vector& change = {});

/// The same for the volume that the faces have passed over, outward, as they were displaced.
double swept_volume(const LoadedFaces& faces, const CoupledEquations& equations,
                    const Vector& change = {});

/// Each face's part of J, column by column.
Vector face_jacobian_matrices(const FaceGroup& faces, const CoupledEquations& equations);

}  // namespace osier
