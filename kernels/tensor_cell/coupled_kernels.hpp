#pragma once

#include "kernels/cell_kernels.hpp"
#include "kernels/tensor_cell/batches.hpp"

namespace osier {

/// Q2/P1disc on quadrilaterals or hexahedra, by sum factorisation.
class TensorCells final : public CellKernels {
 public:
  /// The space must outlive it. `region_of` is as for Batches.
  TensorCells(const Space& space, const std::vector<Material>& materials,
              const std::vector<int>& region_of)
      : batches(space, materials, region_of, lanes<double>),
        cycle_batches(space, materials, region_of, lanes<CycleReal>),
        mesh_(space.mesh()) {}

  void sample_solids(const SolidSampler& sampler) override {
    batches.sample_solids<double>(sampler);
    cycle_batches.sample_solids<CycleReal>(sampler);
  }
  void add_residual(const CoupledEquations& equations, Cells which,
                    const Vector& residual) const override;
  void add_jacobian(Part part, const CoupledEquations& equations, const Vector& x,
                    const Vector& y) const override;
  void for_each_matrix(const CoupledEquations& equations,
                       const std::function<void(int, double*)>& use) const override;
  WorstCell most_compressed(const CoupledEquations& equations) const override;
  /// By batch, Gauss point, axis and lane.
  std::vector<double> sample_gravity(const BodyForce& gravity) const override;

  /// For the exact kernels and for those of the cycles.
  Batches batches;
  Batches cycle_batches;

 private:
  const Mesh& mesh_;
};

}  // namespace osier
