#include "solvers/immersed/seal.hpp"

namespace osier {
namespace {

/// A jump as large as the shear modulus takes a leak of one part in this many.
constexpr double bulk_over_shear_modulus = 1000;

}  // namespace

Seal::Seal(const ImmersedBody& body, double volume)
    : body_(body),
      stiffness_(bulk_over_shear_modulus * body.domain.materials.front().moduli.mu / volume),
      normals_(body.make_vector("osier::immersed::normals")) {
  const Material& material = body.domain.materials.front();
  material.visit_law<ImmersedLaws>(
      [&](const auto& law) { rest_pressure_ = law.stress(Matrix{})[0][0]; });
}

void Seal::set_stage(const Vector& positions, double inverse_step, double anchor) {
  body_.assemble(body_.cells.volume_gradient(positions), normals_);
  inverse_step_ = inverse_step;
  anchor_ = anchor;
}

void Seal::set_velocity(const Vector& v) { leak_ = anchor_ + flux(v) / inverse_step_; }

void Seal::add_force(const Vector& force) const {
  add(force, stiffness_ * leak_ - rest_pressure_, normals_);
}

void Seal::add_force_change(const Vector& v, const Vector& force) const {
  add(force, stiffness_ * flux(v) / inverse_step_, normals_);
}

}  // namespace osier
