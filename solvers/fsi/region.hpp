#pragma once

#include <string>
#include <vector>

#include "core/field.hpp"

namespace osier {

struct Region {
  std::string origin;
  /// Physical names or numbers.
  std::vector<std::string> groups;
  double density = 0;
  /// Per unit mass.
  VectorField gravity;
};

/// mu = mu_inf + (viscosity - mu_inf) (1 + (time shear_rate)^a)^((n - 1) / a)
struct CarreauYasuda {
  double infinite_shear_viscosity = 0;
  double time = 0;
  double n = 1;
  double a = 2;
};

struct FluidRegion : Region {
  /// Dynamic, and at rest.
  double viscosity = 0;
  CarreauYasuda thinning;
  /// Adds SUPG where the mesh is too coarse for the flow.
  bool stabilized = false;
  /// Without it the equations are Stokes'.
  bool convection = true;
  /// Whether a solve that fails may set `stabilized`, and the outlets' `backflow`.
  bool may_be_stabilized = false;
};

struct SolidRegion : Region {
  /// One of `solid_models()` or, if it is immersed, of `immersed_models()`.
  std::string model;
  /// Also kappa of the linear law, and gamma of the exponential one.
  double shear_modulus = 0;
  /// 0.5 is exactly incompressible.
  double poisson_ratio = 0;
  /// Mooney-Rivlin's second constant, or the exponential law's eta.
  double c2 = 0;
};

std::vector<std::string> solid_models();
std::vector<std::string> immersed_models();

}  // namespace osier
