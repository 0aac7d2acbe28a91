#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/mesh/input_mesh.hpp"

// What to solve, as plain data. Each `origin` says where the user wrote the item, such as
// "flap.toml:14: [boundary.inlet]", and opens any message about it.

namespace osier {

/// A function of undeformed position and time.
using ScalarField = std::function<double(const Point&, double)>;
/// One function for each axis, or none if the field is not given.
using VectorField = std::vector<ScalarField>;

inline Point evaluate(const VectorField& field, const Point& position, double time) {
  Point value{};
  for (size_t axis = 0; axis < field.size(); ++axis)
    value.entries[axis] = field[axis](position, time);
  return value;
}

struct Region {
  std::string origin;
  /// Physical names or numbers.
  std::vector<std::string> groups;
  double density = 0;
  /// Per unit mass.
  VectorField gravity;
};

struct FluidRegion : Region {
  /// Dynamic.
  double viscosity = 0;
};

struct SolidRegion : Region {
  /// One of `solid_models()`.
  std::string model;
  double shear_modulus = 0;
  /// 0.5 is exactly incompressible.
  double poisson_ratio = 0;
  /// Mooney-Rivlin's second constant.
  double c2 = 0;
};

std::vector<std::string> solid_models();

struct Boundary {
  enum class Type { unset, wall, slip, outflow };

  std::string origin;
  std::string group;
  Type type = Type::unset;
  VectorField velocity;
  VectorField displacement;
  ScalarField pressure;
  VectorField traction;
};

struct Monitor {
  enum class Kind { point, force };

  std::string origin;
  std::string name;
  Kind kind = Kind::point;
  Point point{};
  std::vector<std::string> groups;
};

struct SolverSettings {
  enum class Method { multigrid, direct };

  Method method = Method::multigrid;
  /// The error allowed in each field, relative to its size.
  double tolerance = 1e-8;
  /// Of each linear solve; by default it follows Newton's progress.
  std::optional<double> linear_tolerance;
  int max_newton_iterations = 25;
  int max_linear_iterations = 200;
  /// Before and after each coarse correction.
  int smoothing_steps = 4;
};

struct Problem {
  InputMesh mesh;
  /// Where the mesh was asked for.
  std::string origin;
  int refine = 0;
  std::optional<FluidRegion> fluid;
  std::vector<SolidRegion> solids;
  std::vector<Boundary> boundaries;
  std::vector<Monitor> monitors;
  SolverSettings solver;
};

}  // namespace osier
