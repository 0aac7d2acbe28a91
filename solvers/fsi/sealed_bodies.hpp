#pragma once

#include <vector>

#include "core/space.hpp"
#include "solvers/fsi/domain.hpp"

namespace osier {

/// In an incompressible body that is held all round, the constraint rows sum to what the boundary
/// values dictate, and the pressure is free by a constant. Osier sets its mean over the undeformed
/// body to zero and drops the sum of the rows, unless the body is one of the Chambers. The
/// vectors here are flow or coupled ones.
class SealedBodies {
 public:
  SealedBodies(const Domain& domain, const Space& space);

  int size() const { return static_cast<int>(bodies_.size()); }

  double mean_pressure(int body, const Vector& x) const;
  void add_pressure(int body, double pressure, const Vector& x) const;
  void remove_mean_pressure(const Vector& x) const;

  /// The sum of the constraint rows.
  double net_flux(int body, const Vector& residual) const;
  /// Adds to that sum, evenly.
  void add_net_flux(int body, double flux, const Vector& residual) const;
  /// Spreads the sum of the constraint rows evenly, and takes it out.
  void remove_net_flux(const Vector& residual) const;

  /// The sum of the constraint rows, relative to the sum of their sizes or at least to `least`.
  double imbalance(int body, const Vector& residual, double least) const;

  /// The entry of one constant pressure of the body, or -1 if another rank owns it.
  int anchor(int body) const { return bodies_[body].anchor; }

 private:
  struct Body {
    /// The constant pressure one.
    Vector unit;
    /// The integral of each pressure function, over the body's volume.
    Vector moments;
    int anchor;
  };

  const Space& space_;
  std::vector<Body> bodies_;
};

}  // namespace osier
