#pragma once

#include "core/constraints.hpp"
#include "kernels/equations.hpp"
#include "kernels/tensor_cell/coupled_kernels.hpp"

namespace osier {

/// A face's spring and damper, as they act on one node of its cell.
struct NodalSupport {
  int cell;
  int node;
  double spring;
  double damper;
};

/// The Jacobian as the preconditioner simplifies it: one velocity-pressure system over fluid and
/// solid. The solid's displacement is eliminated in favour of its velocity, and the fluid's
/// derivatives by the mesh displacement are dropped, as are the terms on its outer faces.
class CondensedKernels {
 public:
  /// The batches are as wide as a Pack<CycleReal>.
  CondensedKernels(const Batches& batches, const std::vector<NodalSupport>& supports);

  /// Stores the state at the Gauss points. In the solid a unit of velocity then stands for
  /// `time_scale` units of displacement.
  void linearize(const CoupledEquations& equations, double time_scale);

  /// y += A x. `streamline` scales a diffusion along the flow that keeps coarse meshes stable.
  void add_product(Part part, double streamline, const CycleVector& x, const CycleVector& y) const;

  /// See `form_matrices`.
  void matrices(double streamline, const Constraints& constraints, const Array<int>& which,
                const CycleVector& out) const;

  struct Data {
    BatchedCells cells;
    bool axisymmetric = false;
    CycleVector points;
    /// Empty for a Newtonian fluid.
    CycleVector viscosities;
    /// Each batch's place in `supports`, or -1. Empty if there are none.
    Array<int> support_of;
    CycleVector supports;
    double time_scale = 0;
    double inverse_step = 0;
  };

 private:
  void store_supports(const std::vector<NodalSupport>& supports);

  const Batches& batches_;
  Data data_;
};

}  // namespace osier
