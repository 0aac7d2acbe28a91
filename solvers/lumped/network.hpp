#pragma once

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

struct Network : Windkessel {};

}  // namespace osier
