#pragma once

#include <optional>

#include "solvers/linear/assembled_solver.hpp"
#include "solvers/linear/preconditioner.hpp"

namespace osier {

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
