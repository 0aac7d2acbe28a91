#include "solvers/published/direct_method.hpp"

#include "solvers/algebra/mumps.hpp"
#include "solvers/fsi/jacobian_assembly.hpp"

namespace osier {

void DirectMethod::update() {
  const CoupledSystem& system = *system_;
  const Level& level = system.level();
  if (std::exchange(level_, &level) != &level) {
    solver_.emplace(level, level.fields, number_by_owner(level.space, level.fields),
                    make_mumps(level.ranks()));
  }
  time_scale_ = system.is_steady() ? 1 : 1 / system.equations().inverse_step;
  solver_->factor(assemble_jacobian(system, time_scale_));
}

void DirectMethod::apply(const Vector& r, const Vector& z) {
  solver_->solve(r, z);
  level_->boundary.momentum_rows.project(z);
  level_->ties.spread(level_->fields, z);
  system_->expand_solid_motion(z, time_scale_);
}

}  // namespace osier
