#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/field.hpp"

namespace osier {

struct Network;

struct Boundary {
  enum class Type { unset, wall, slip, outflow };
  enum class Profile { developed, flat, womersley };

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
  /// That of its table, or zero.
  double flow_period = 0;
  Profile profile = Profile::developed;
  /// Whether the fluid crosses an open face only along its normal.
  bool has_normal_flow = false;
  /// The lumped model that the faces open into, if any, and at which of its ports.
  std::shared_ptr<const Network> outlet;
  int port = 0;
  /// The part of the entering momentum that is taken out where fluid flows back in.
  std::optional<double> backflow;
  /// A Robin condition, per undeformed area of a solid. Functions of the position alone, or none.
  ScalarField spring;
  ScalarField damper;
  /// The group downstream that repeats this one, if any, and how much lower the pressure is there.
  std::string periodic;
  ScalarField pressure_drop;

  /// Whether it moves the fluid at a given speed.
  bool drives() const { return flow_rate || !velocity.empty() || !motion.empty(); }
  bool is_sprung() const { return spring || damper; }
};

}  // namespace osier
