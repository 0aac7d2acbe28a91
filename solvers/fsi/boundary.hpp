#pragma once

#include <optional>
#include <string>

#include "core/field.hpp"

namespace osier {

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

}  // namespace osier
