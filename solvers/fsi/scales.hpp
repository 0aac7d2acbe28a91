#pragma once

#include "solvers/fsi/level.hpp"

// Sizes that make the solver's tests and norms independent of the user's units. `inverse_step` is
// that of the Stage.

namespace osier {

/// The largest magnitude in each field.
PerField field_sizes(const Level& level, const Vector& x);

/// What errors are measured against: each field's size, or where that is about zero, a small part
/// of what the other fields could drive it to.
PerField field_scales(const Level& level, PerField sizes, double inverse_step);

/// Factors that turn every row of the residual into a force, weighted so that the norm is
/// comparable between small and large cells.
Array<float> row_weights(const Level& level, const PerField& sizes, double inverse_step);

/// In a steady solve. A solid that takes up a high pressure has a residual of that size, and what a
/// linear solve leaves of it must stay below the stress that drives the flow.
double stirring_tolerance(const Domain& domain, const PerField& sizes);

/// See NonlinearSystem. A step that overshoots into a stiffening law would take one Newton step for
/// each factor of e to come back, if its stiffness can be held in single precision at all.
double greatest_rise(const Domain& domain);

}  // namespace osier
