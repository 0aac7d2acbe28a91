#include "solvers/multigrid/algebraic_method.hpp"

#include "solvers/multigrid/multigrid_method.hpp"

namespace osier {

void AlgebraicMethod::update() {
  const Level& level = system_->level();
  if (!flow_) flow_.emplace(level, Fields::flow, sweeps_);
  if (!mesh_ && level.domain.has_mesh_motion()) {
    // It is linear, and so is built once.
    mesh_.emplace(level, Fields::nodal, sweeps_).build(system_->equations());
  }
  refresh();
  flow_->build(system_->equations(), time_scale_);
}

void AlgebraicMethod::refresh() {
  time_scale_ = system_->is_steady() ? creep_time(system_->level().domain)
                                     : 1 / system_->equations().inverse_step;
}

std::optional<std::string> AlgebraicMethod::strengthen(Need /*need*/) {
  constexpr int most_sweeps = 9;
  if (3 * sweeps_ > most_sweeps) return std::nullopt;
  sweeps_ *= 3;
  flow_.reset();
  return "smoothing " + std::to_string(sweeps_) + " times from here on";
}

void AlgebraicMethod::apply(const Vector& r, const Vector& z) {
  const Level& level = system_->level();
  flow_.value().solve(r, z);
  level.boundary.momentum_rows.project(z);
  level.sealed.remove_mean_pressure(z);
  system_->expand_solid_motion(z, time_scale_);
  if (mesh_) mesh_->follow(level.space.displacement(r), level.space.displacement(z));
}

}  // namespace osier
