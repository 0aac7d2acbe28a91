#pragma once

#include "kernels/cell_kernels.hpp"
#include "kernels/simplex/native_batches.hpp"
#include "kernels/sparse/block_matrix.hpp"

namespace osier {

/// The block of a BlockMatrix that holds the vector of each node, and that of each pressure. -1 if
/// there is none.
struct BlockPlaces {
  Array<int> of_nodes;
  Array<int> of_pressures;
};

/// The linear and the quadratic element, on cells of any shape.
class NativeCells final : public CellKernels {
 public:
  /// The space must outlive it.
  NativeCells(const Space& space, const std::vector<Material>& materials,
              const std::vector<int>& region_of)
      : space_(space), batches_(space, materials, region_of) {}

  void sample_solids(const SolidSampler& sampler) override;
  void add_residual(const CoupledEquations& equations, Cells which,
                    const Vector& residual) const override;
  void add_jacobian(Part part, const CoupledEquations& equations, const Vector& x,
                    const Vector& y) const override;
  void for_each_matrix(const CoupledEquations& equations,
                       const std::function<void(int, double*)>& use) const override;
  WorstCell most_compressed(const CoupledEquations& equations) const override;
  /// By batch, node, axis and lane.
  std::vector<double> sample_gravity(const BodyForce& gravity) const override;

  size_t subscale_count() const override {
    return size_t{lanes<double>} * space_.layout().dim * batches_.subscales;
  }
  Vector subscales(const CoupledEquations& equations) const override;
  /// Calls `visit` with each owned cell that has subscales, and the entries that hold them.
  void for_each_subscale(const std::function<void(int cell, const std::vector<int>&)>& visit) const;

  // For a preconditioner. These add to the matrix's own rows, from the ghost cells too.

  /// Picard's linearisation of the flow, with the pressure stabilised as for equal orders. A solid
  /// node's velocity stands for `time_scale` times as much displacement.
  void add_flow_matrix(const CoupledEquations& equations, double time_scale,
                       const BlockPlaces& places, const BlockMatrix& matrix) const;
  void add_mesh_motion_matrix(const CoupledEquations& equations, const BlockPlaces& places,
                              const BlockMatrix& matrix) const;

 private:
  const Space& space_;
  NativeBatches batches_;
};

}  // namespace osier
