#pragma once

#include "solvers/fsi/level.hpp"
#include "solvers/lumped/network.hpp"
#include "solvers/nonlinear/stage.hpp"

namespace osier {

/// The outlets whose pressure follows from the flow through them. Within a stage that relation is
/// linear, so they need no unknowns: each adds a term of rank one to the Jacobian.
class Outlets {
 public:
  explicit Outlets(const Level& level);

  int size() const { return static_cast<int>(outlets_.size()); }
  void set_stage(const Stage& stage);
  /// Finds the pressures at the state of the equations. Collective.
  void set_state(const CoupledEquations& equations);
  /// See State.
  std::vector<double> stored_pressures() const;

  void add_residual(const CoupledEquations& equations, const Vector& r) const;
  /// y += J x, where x has its ghosts filled. Collective.
  void add_jacobian(const CoupledEquations& equations, const Vector& x, const Vector& y) const;

  /// The two factors of the rank-one terms: the change of each outlet's pressure with the state,
  /// and the residual of a pressure on one outlet.
  std::vector<double> pressure_changes(const CoupledEquations& equations, const Vector& x) const;
  void add_load(const CoupledEquations& equations, int outlet, double pressure,
                const Vector& r) const;

  /// Calls `use` with each outlet's faces, and equations whose `load` is its pressure.
  void for_each_loaded(
      const CoupledEquations& equations,
      const std::function<void(const LoadedFaces&, const CoupledEquations&)>& use) const;

 private:
  struct Outlet {
    Windkessel model;
    LoadedFaces faces;
    /// The capacitance's pressure is `base` + `slope` `flow`. The base is `offset`, from its past,
    /// plus the load times `from_beyond`.
    double base = 0;
    double offset = 0;
    double from_beyond = 0;
    double slope = 0;
    double flow = 0;
  };

  std::vector<double> flows(const CoupledEquations& equations, const Vector& change) const;

  Communicator ranks_;
  std::vector<Outlet> outlets_;
};

}  // namespace osier
