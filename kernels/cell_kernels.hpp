#pragma once

#include <functional>

#include "core/parallel/schedule.hpp"
#include "kernels/equations.hpp"
#include "kernels/solid_points.hpp"

namespace osier {

enum class Cells { all, fluid };

struct WorstCell {
  double volume_ratio;
  int cell;
};

/// The cell terms of the whole problem on a rank's own cells, exactly and in double: the seam
/// behind which an element sits. Rows lie where the unknowns do: momentum at the velocity, the
/// volume constraint at the pressure, mesh motion at the displacement. These kernels know nothing
/// of ranks or of boundary conditions.
class CellKernels {
 public:
  virtual ~CellKernels() = default;

  /// Needed before anything else if there is a general solid.
  virtual void sample_solids(const SolidSampler& sampler) = 0;

  virtual void add_residual(const CoupledEquations& equations, Cells which,
                            const Vector& residual) const = 0;
  /// y += J x
  virtual void add_jacobian(Part part, const CoupledEquations& equations, const Vector& x,
                            const Vector& y) const = 0;
  /// Calls `use` on the host with each cell's part of J, column by column, in the order of
  /// `Space::layout_of`.
  virtual void for_each_matrix(const CoupledEquations& equations,
                               const std::function<void(int cell, double*)>& use) const = 0;
  /// The smallest det F at a Gauss point at the step's end, small-strain solids aside.
  virtual WorstCell most_compressed(const CoupledEquations& equations) const = 0;

  /// A function of the material's number and the undeformed position, as CoupledEquations holds it.
  using BodyForce = std::function<Point(int material, const Point&)>;
  virtual std::vector<double> sample_gravity(const BodyForce& gravity) const = 0;

  /// Of an element that has Subscales: how many numbers they are, and these at the state.
  virtual size_t subscale_count() const { return 0; }
  virtual Vector subscales(const CoupledEquations& /*equations*/) const { return {}; }
};

}  // namespace osier
