#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/mesh/input_mesh.hpp"
#include "core/mesh/snapping.hpp"
#include "solvers/nonlinear/solver_settings.hpp"

// What to solve, as plain data. Each `origin` says where the user wrote the item, such as
// "flap.toml:14: [boundary.inlet]", and opens any message about it.

namespace osier {

/// A function of undeformed position and time.
using ScalarField = std::function<double(const Point&, double)>;
/// One function for each axis, or none if the field is not given. A boundary's velocity or
/// displacement has an empty one for a component that is free.
using VectorField = std::vector<ScalarField>;

inline Point evaluate(const VectorField& field, const Point& position, double time) {
  Point value{};
  for (size_t axis = 0; axis < field.size(); ++axis) {
    if (field[axis]) value.entries[axis] = field[axis](position, time);
  }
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

/// The vessels beyond an outlet: a resistance, and after it a capacitance that drains through a
/// second one. A plain resistance has zero for both.
struct Windkessel {
  double resistance = 0;
  double capacitance = 0;
  double distal_resistance = 0;
  /// Of the capacitance, in a run that does not start from a steady state.
  double initial_pressure = 0;
  /// Beyond the second resistance. A function of time alone, or none for zero.
  ScalarField distal_pressure{};
};

struct Boundary {
  enum class Type { unset, wall, slip, outflow };

  std::string origin;
  std::string group;
  Type type = Type::unset;
  VectorField velocity;
  VectorField displacement;
  /// The displacement of a fluid's wall.
  VectorField motion;
  ScalarField pressure;
  VectorField traction;
  /// Into the fluid. A function of time alone.
  ScalarField flow_rate;
  /// In place of the developed one.
  bool has_flat_profile = false;
  /// Whether the fluid crosses an open face only along its normal.
  bool has_normal_flow = false;
  std::optional<Windkessel> outlet;
  /// The part of the entering momentum that is taken out where fluid flows back in.
  std::optional<double> backflow;
  /// Per undeformed area of a solid.
  double spring = 0;
  double damper = 0;
  /// The group downstream that repeats this one, if any, and how much lower the pressure is there.
  std::string periodic;
  ScalarField pressure_drop;

  /// Whether it moves the fluid at a given speed.
  bool drives() const { return flow_rate || !velocity.empty() || !motion.empty(); }
};

/// The faces of a group lie on a shape, on every level.
struct Snap {
  std::string origin;
  std::string group;
  RoundShape shape;
};

struct Monitor {
  enum class Kind { point, force, flow_rate, mean_pressure, reaction, volume };

  std::string origin;
  std::string name;
  Kind kind = Kind::point;
  Point point{};
  std::vector<std::string> groups;
  /// Whether the point is one of the immersed solid's. By default it is, if it lies in its mesh.
  std::optional<bool> is_immersed{};
};

struct MeshMotionSettings {
  enum class Stiffening { distance, size };

  bool elastic = false;
  Stiffening stiffening = Stiffening::size;
  /// Which of the two may change if the mesh tangles.
  bool may_change_motion = false;
  bool may_change_stiffening = false;
};

/// What is not given is zero.
struct InitialState {
  std::string origin;
  /// The steady state for the loads at t = 0.
  bool steady = false;
  VectorField velocity;
  VectorField solid_velocity;
  VectorField displacement;
};

/// What a 2D mesh stands for.
enum class Geometry { plane_strain, plane_stress, axisymmetric };

struct Immersed;

struct Problem {
  InputMesh mesh;
  /// Where the mesh was asked for.
  std::string origin;
  /// Whether the user has left the element to the default.
  bool element_is_default = false;
  /// What the user should know of how the case was read.
  std::vector<std::string> notices;
  int refine = 0;
  Geometry geometry = Geometry::plane_strain;
  std::vector<Snap> snaps;
  MeshMotionSettings mesh_motion;
  std::optional<FluidRegion> fluid;
  std::vector<SolidRegion> solids;
  std::vector<Boundary> boundaries;
  std::vector<Monitor> monitors;
  SolverSettings solver;
  /// None for a steady solve.
  std::optional<TimeSettings> time;
  InitialState initial;
  /// Null if there is none.
  std::shared_ptr<const Immersed> immersed;
  /// Whether this is the solid of one.
  bool is_immersed = false;

  /// Whether forces alone move the fluid, so that it enters where it is free to.
  bool is_driven_by_pressure() const {
    return std::none_of(boundaries.begin(), boundaries.end(), std::mem_fn(&Boundary::drives));
  }
};

/// A force on one material point.
struct PointLoad {
  std::string origin;
  Point point{};
  VectorField force;
};

/// A solid on a mesh of its own, which lies over the fluid's.
struct Immersed {
  /// Its mesh, its one material and its boundaries.
  Problem solid;
  /// Where each point starts, if not at its place in the mesh.
  VectorField position;
  std::vector<PointLoad> loads;
  /// In place of nodal quadrature.
  bool by_intersection = false;
  /// In place of the block-triangular preconditioner.
  bool block_diagonal = false;
  /// See Seal.
  bool sealed = true;
};

}  // namespace osier
