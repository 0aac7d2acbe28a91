#pragma once

#include <vector>

#include "core/parallel/vector.hpp"

namespace osier {

/// All that evolves in time.
struct State {
  Vector fields;
  /// What the lumped networks store; see Network.
  std::vector<double> outlets;
  /// See ImmersedSolid; empty if there is none.
  Vector immersed{};
  /// See Seal.
  double leak = 0;
  /// See Subscales; empty if the element has none, or if no later step needs them.
  Vector subscales{};
};

struct WeightedTime {
  double weight;
  double time;
};

/// The point within a time step where the equations are solved; see CoupledEquations. The defaults
/// are a steady solve.
struct Stage {
  double time = 0;
  double end_time = 0;
  /// The part of the step that lies before the stage.
  double share = 1;
  /// The scheme takes the rate of the stage's state x to be `inverse_step` (x - `anchor`).
  double inverse_step = 0;
  State anchor;
  /// The fields at the start of the step.
  Vector start;
  /// An immersed solid's state there, and the displacement at which it meets the fluid.
  Vector immersed_start;
  Vector immersed_place;

  bool is_steady() const { return inverse_step == 0; }
};

}  // namespace osier
