#include "solvers/fsi/materials.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"

namespace osier {
namespace {

/// Whether the cells would lock without a pressure.
bool needs_pressure(double poisson_ratio, Element element) {
  return element == Element::split ? poisson_ratio > 0.49 : poisson_ratio >= 0.45;
}

}  // namespace

Material make_material(const FluidRegion& fluid, const Problem& problem) {
  const auto& [at_high_shear, time, n, a] = fluid.thinning;
  Material material;
  material.density = fluid.density;
  material.viscosity = {fluid.viscosity, at_high_shear, time, n, a};
  material.convects = fluid.convection;
  material.axisymmetric = problem.geometry == Geometry::axisymmetric;
  return material;
}

Material make_material(const SolidRegion& solid, const Problem& problem) {
  const auto models = immersed_models();
  const auto row = std::find(models.begin(), models.end(), solid.model);
  require(row != models.end(), "the solid model is a known one");
  const double mu = solid.shear_modulus;
  const double nu = solid.poisson_ratio;
  const bool keeps_volume = nu == 0.5;
  Material material;
  material.law = static_cast<int>(row - models.begin());
  material.density = solid.density;
  material.moduli = {keeps_volume ? 0 : 2 * mu * nu / (1 - 2 * nu), mu, solid.c2};
  material.incompressible = keeps_volume;
  material.axisymmetric = problem.geometry == Geometry::axisymmetric;
  if (problem.geometry == Geometry::plane_stress) {
    material.incompressible = false;
    material.thickness = keeps_volume ? Thickness::isochoric : Thickness::free;
  } else if (!keeps_volume && !problem.is_immersed && needs_pressure(nu, problem.mesh.element)) {
    material.compliance = 1 / std::exchange(material.moduli.lambda, 0);
  }
  return material;
}

std::vector<std::string> solid_models() { return SolidLaws::names(); }
std::vector<std::string> immersed_models() { return ImmersedLaws::names(); }

}  // namespace osier
