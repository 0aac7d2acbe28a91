#pragma once

#include <optional>
#include <string>

#include "core/parallel/vector.hpp"

namespace osier {

/// What a stronger preconditioner is wanted for. To converge at all is worth more memory and time.
enum class Need { speed, convergence };

/// An approximate inverse of a system's Jacobian. Its corrections keep the relations that
/// have no rows. It reports a breakdown as a solver Error, on all ranks.
class Preconditioner {
 public:
  virtual ~Preconditioner() = default;

  /// Adapts to the system's present state.
  virtual void update() = 0;
  /// In iterations.
  virtual int update_cost() const = 0;
  /// Whether a steady solve should update it whenever the state has changed by a good part.
  virtual bool is_cheap_to_update() const = 0;
  /// Follows the system's state as far as is cheap, and keeps its factors.
  virtual void refresh() {}

  /// Turns to a costlier form of itself from the next update on, if it has one, and says which.
  virtual std::optional<std::string> strengthen(Need /*need*/) { return std::nullopt; }

  /// z = M^-1 r. May overwrite r.
  virtual void apply(const Vector& r, const Vector& z) = 0;

  /// Whether it is meant to be the Jacobian's true inverse, and so is updated at every step.
  virtual bool is_exact() const { return false; }

  /// Whether it is near enough to that inverse, in every mode, to turn a residual into an error.
  virtual bool gauges_errors() const { return true; }
};

}  // namespace osier
