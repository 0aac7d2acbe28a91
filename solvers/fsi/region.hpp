#pragma once

#include <array>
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

struct Elasticity {
  /// Also kappa of the linear law, and gamma of the exponential one.
  double shear_modulus = 0;
  /// 0.5 is exactly incompressible.
  double poisson_ratio = 0;
  /// Mooney-Rivlin's second constant, or the exponential law's eta.
  double c2 = 0;
  /// Those of a StiffeningModel, in the order of its keys.
  std::array<double, 8> constants{};
};

struct SolidRegion : Region, Elasticity {
  /// One of `solid_models()` or `stiffening_models()` or, if it is immersed, of
  /// `immersed_models()`.
  std::string model;
  struct Local : Elasticity {
    double density = 0;
  };
  /// In place of its numbers, if any of them varies.
  std::function<Local(const Point&)> local{};
  /// The directions on the mesh, of any length. Or their angle to a vessel's circumference, in
  /// radians.
  std::vector<VectorField> fibres{};
  ScalarField fibre_angle{};
};

/// What a case must say of a law of kernels/physics/stiffening.
struct StiffeningModel {
  struct Key {
    std::string name;
    double least;
    double most;
    bool may_be_least;
    /// It is then zero unless it is given.
    bool is_optional;
  };

  std::string name;
  std::vector<Key> keys;
  size_t least_fibres;
  size_t most_fibres;
  std::function<double(const Elasticity&)> shear_modulus;
};

std::vector<std::string> solid_models();
std::vector<std::string> immersed_models();
const std::vector<StiffeningModel>& stiffening_models();
/// Null if the model is none of these.
const StiffeningModel* find_stiffening_model(const std::string& name);

}  // namespace osier
