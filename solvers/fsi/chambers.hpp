#pragma once

#include <vector>

#include "solvers/fsi/level.hpp"

namespace osier {

/// The sealed bodies of fluid that a solid gives way to, in a steady solve. Each keeps its volume,
/// and that sets the level of its pressure. This equation takes the place of the sum of the body's
/// constraint rows, which says nothing there. All functions are collective.
class Chambers {
 public:
  explicit Chambers(const Level& level);

  int size() const { return static_cast<int>(chambers_.size()); }
  /// Its number among the SealedBodies.
  int body(int chamber) const { return chambers_[chamber].body; }
  /// The residuals or, given a `change` of the state with its ghosts filled, their derivatives.
  std::vector<double> rows(const CoupledEquations& equations, const Vector& change = {}) const;
  /// Puts them into a residual whose constraint rows sum to zero.
  void add_rows(const std::vector<double>& rows, const Vector& residual) const;

 private:
  struct Chamber {
    int body;
    LoadedFaces faces;
  };

  const Level& level_;
  std::vector<Chamber> chambers_;
};

}  // namespace osier
