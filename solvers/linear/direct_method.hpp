#pragma once

#include <optional>

#include "solvers/linear/assembled_solver.hpp"
#include "solvers/linear/preconditioner.hpp"

namespace osier {

/// This rank's part of the Jacobian at the system's state, with the constraints built in. A solid
/// node has one unknown, in the place of its velocity: see `expand_solid_motion`. The outlets'
/// terms of rank one are left out.
SparseMatrix assemble_jacobian(const CoupledSystem& system, double time_scale);

/// The assembled Jacobian, factored by MUMPS.
class DirectMethod final : public Preconditioner {
 public:
  void update(const CoupledSystem& system) override;
  void apply(const Vector& r, const Vector& z) override;
  bool is_exact() const override { return true; }

 private:
  const CoupledSystem* system_ = nullptr;
  double time_scale_ = 1;
  const Level* level_ = nullptr;
  std::optional<AssembledSolver> solver_;
};

}  // namespace osier
