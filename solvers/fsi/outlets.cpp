#include "solvers/fsi/outlets.hpp"

namespace osier {

Outlets::Outlets(const Level& level) : ranks_(level.ranks()) {
  for (const Boundary& entry : level.domain.problem.boundaries) {
    if (entry.outlet) outlets_.push_back({*entry.outlet, level.boundary.faces_of(entry)});
  }
}

void Outlets::set_stage(const Stage& stage) {
  // C p' = Q - (p - distal) / R, with p' = inverse_step (p - anchor).
  for (int k = 0; k < size(); ++k) {
    Outlet& outlet = outlets_[k];
    const double R = outlet.model.distal_resistance;
    const double memory = R * outlet.model.capacitance * stage.inverse_step;
    outlet.slope = R / (1 + memory);
    outlet.offset = stage.is_steady() ? 0 : memory / (1 + memory) * stage.anchor.outlets[k];
    const ScalarField& distal = outlet.model.distal_pressure;
    outlet.from_beyond = distal ? distal({}, stage.time) / (1 + memory) : 0;
  }
}

std::vector<double> Outlets::flows(const CoupledEquations& equations, const Vector& change) const {
  std::vector<double> sums;
  sums.reserve(outlets_.size());
  for (const Outlet& outlet : outlets_)
    sums.push_back(face_outflow(outlet.faces, equations, change));
  if (!sums.empty()) ranks_.reduce(sums.data(), sums.size(), MPI_SUM);
  return sums;
}

void Outlets::set_state(const CoupledEquations& equations) {
  const auto now = flows(equations, {});
  for (int k = 0; k < size(); ++k) {
    outlets_[k].flow = now[k];
    outlets_[k].base = outlets_[k].offset + equations.load * outlets_[k].from_beyond;
  }
}

std::vector<double> Outlets::stored_pressures() const {
  std::vector<double> pressures;
  pressures.reserve(outlets_.size());
  for (const Outlet& outlet : outlets_)
    pressures.push_back(outlet.base + outlet.slope * outlet.flow);
  return pressures;
}

void Outlets::for_each_loaded(
    const CoupledEquations& equations,
    const std::function<void(const LoadedFaces&, const CoupledEquations&)>& use) const {
  CoupledEquations loaded = equations;
  for (const Outlet& outlet : outlets_) {
    loaded.load = outlet.base + (outlet.model.resistance + outlet.slope) * outlet.flow;
    use(outlet.faces, loaded);
  }
}

void Outlets::add_residual(const CoupledEquations& equations, const Vector& r) const {
  for_each_loaded(equations, [&](const auto& faces, const auto& loaded) {
    add_face_residual(faces, loaded, r);
  });
}

void Outlets::add_jacobian(const CoupledEquations& equations, const Vector& x,
                           const Vector& y) const {
  for_each_loaded(equations, [&](const auto& faces, const auto& loaded) {
    add_face_jacobian(faces, loaded, x, y);
  });
  const auto changes = pressure_changes(equations, x);
  for (int k = 0; k < size(); ++k) add_load(equations, k, changes[k], y);
}

std::vector<double> Outlets::pressure_changes(const CoupledEquations& equations,
                                              const Vector& x) const {
  auto changes = flows(equations, x);
  for (int k = 0; k < size(); ++k) changes[k] *= outlets_[k].model.resistance + outlets_[k].slope;
  return changes;
}

void Outlets::add_load(const CoupledEquations& equations, int outlet, double pressure,
                       const Vector& r) const {
  CoupledEquations loaded = equations;
  loaded.load = pressure;
  add_face_residual(outlets_[outlet].faces, loaded, r);
}

}  // namespace osier
