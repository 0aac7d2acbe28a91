#include "solvers/fsi/chambers.hpp"

namespace osier {

Chambers::Chambers(const Level& level) : level_(level) {
  const Domain& domain = level.domain;
  for (int body = 0; body < level.sealed.size(); ++body) {
    if (!domain.bodies.sealed[body].is_elastic) continue;
    chambers_.push_back({body, level.boundary.wetted_where([&](int cell, int /*face*/) {
                           return domain.bodies.sealed_of[cell] == body;
                         })});
  }
}

std::vector<double> Chambers::rows(const CoupledEquations& equations, const Vector& change) const {
  if (chambers_.empty()) return {};
  // At this rate a strain of the solid is as much stress in the fluid.
  const std::vector<Material>& materials = level_.domain.materials;
  const double rate = materials.back().moduli.mu / materials.front().viscosity.at_rest;
  std::vector<double> sums;
  sums.reserve(chambers_.size());
  for (const Chamber& chamber : chambers_)
    sums.push_back(-rate * swept_volume(chamber.faces, equations, change));
  level_.ranks().reduce(sums.data(), sums.size(), MPI_SUM);
  return sums;
}

void Chambers::add_rows(const std::vector<double>& rows, const Vector& residual) const {
  for (int k = 0; k < size(); ++k) level_.sealed.add_net_flux(body(k), rows[k], residual);
}

}  // namespace osier
