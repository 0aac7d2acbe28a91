#include "solvers/multigrid/lumped_correction.hpp"

namespace osier {

void LumpedCorrection::update() {
  const CoupledSystem& system = *system_;
  inner_->update();
  const Level& level = system.level();
  responses_.clear();
  for (int k = 0; k < system.outlets().size(); ++k) {
    const Vector load = level.make_vector("osier::outlets::load");
    system.outlets().add_load(system.equations(), k, 1, load);
    level.space.add_to_owners(level.fields, load);
    system.keep_equation_rows(load);
    inner_->apply(load, responses_.emplace_back(level.make_vector("osier::outlets::response")));
  }
  for (int k = 0; k < system.chambers().size(); ++k) {
    const Vector load = level.make_vector("osier::chambers::load");
    const Vector& response =
        responses_.emplace_back(level.make_vector("osier::chambers::response"));
    level.sealed.add_pressure(system.chambers().body(k), 1, response);
    system.apply_jacobian(response, load);
    inner_->apply(load, response);
    level.sealed.add_pressure(system.chambers().body(k), -1, response);
  }
  couple();
}

void LumpedCorrection::refresh() {
  inner_->refresh();
  // The responses must keep the solid's kinematics, which change with the step.
  for (const Vector& response : responses_) system_->restore_kinematics(response);
  couple();
}

std::vector<double> LumpedCorrection::effects(const Vector& z) const {
  const Level& level = system_->level();
  level.space.fill_ghosts(level.fields, z);
  auto changes = system_->outlets().pressure_changes(system_->equations(), z);
  for (const double row : system_->chambers().rows(system_->equations(), z)) changes.push_back(row);
  level.space.clear_ghosts(level.fields, z);
  return changes;
}

void LumpedCorrection::couple() {
  // The matrix is close to a positive definite one with scaled rows, and needs no pivoting.
  coupling_.clear();
  for (size_t j = 0; j < responses_.size(); ++j) {
    std::vector<double> column = effects(responses_[j]);
    if (static_cast<int>(j) < system_->outlets().size()) column[j] += 1;
    for (size_t k = 0; k < j; ++k) {
      for (size_t i = k + 1; i < column.size(); ++i) column[i] -= coupling_[k][i] * column[k];
    }
    for (size_t i = j + 1; i < column.size(); ++i) column[i] /= column[j];
    coupling_.push_back(std::move(column));
  }
}

void LumpedCorrection::apply(const Vector& r, const Vector& z) {
  const SealedBodies& sealed = system_->level().sealed;
  std::vector<double> wanted(system_->outlets().size());
  for (int k = 0; k < system_->chambers().size(); ++k) {
    const int body = system_->chambers().body(k);
    sealed.add_net_flux(body, -wanted.emplace_back(sealed.net_flux(body, r)), r);
  }
  inner_->apply(r, z);
  if (responses_.empty()) return;
  std::vector<double> p = effects(z);
  for (size_t k = 0; k < p.size(); ++k) p[k] -= wanted[k];
  for (size_t k = 0; k < p.size(); ++k) {
    for (size_t i = k + 1; i < p.size(); ++i) p[i] -= coupling_[k][i] * p[k];
  }
  for (size_t k = p.size(); k-- > 0;) {
    p[k] /= coupling_[k][k];
    for (size_t i = 0; i < k; ++i) p[i] -= coupling_[k][i] * p[k];
    add(z, -p[k], responses_[k]);
  }
}

}  // namespace osier
