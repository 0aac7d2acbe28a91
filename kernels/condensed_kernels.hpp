#pragma once

#include "core/constraints.hpp"
#include "kernels/coupled_kernels.hpp"

namespace osier {

/// The Jacobian as the preconditioner simplifies it: one velocity-pressure system over fluid and
/// solid. The solid's displacement is eliminated in favour of its velocity, and the fluid's
/// derivatives by the mesh displacement are dropped, as are the terms on outer faces.
class CondensedKernels {
 public:
  /// The batches are as wide as a Pack<CycleReal>.
  explicit CondensedKernels(const Batches& batches);

  /// Stores the state, which is filled on the ghost cells, at the Gauss points. In the solid a
  /// unit of velocity then stands for `time_scale` units of displacement.
  void linearize(Fields fields, const Vector& state, double time_scale);

  /// y += A x. `streamline` scales a diffusion along the flow that keeps coarse meshes stable.
  void add_product(double streamline, const CycleVector& x, const CycleVector& y) const;

  /// See `form_matrices`.
  void matrices(double streamline, const Constraints& constraints, const Array<int>& which,
                const CycleVector& out) const;

 private:
  const Batches& batches_;
  CycleVector points_;
  double time_scale_ = 0;
};

}  // namespace osier
