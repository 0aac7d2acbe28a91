#pragma once

#include "solvers/fsi/level.hpp"
#include "solvers/nonlinear/stage.hpp"

namespace osier {

struct Feed;

/// The boundaries that open into lumped networks. These are solved at each state for the flows
/// through the faces, so they need no unknowns: they add to the Jacobian a term whose rank is the
/// number of outlets.
class Outlets {
 public:
  explicit Outlets(const Level& level);
  ~Outlets();

  int size() const { return static_cast<int>(faces_.size()); }
  void set_stage(const Stage& stage);
  /// Finds the pressures at the state of the equations. Collective.
  void set_state(const CoupledEquations& equations);
  /// See State.
  const std::vector<double>& stored() const;
  const std::vector<double>& pressures() const;
  /// By outlet, the derivatives of its pressure by each flow.
  const std::vector<std::vector<double>>& impedances() const;
  /// The pressures that hold at t = 0 if nothing flows, or that a steady solve expects.
  std::vector<double> rest_pressures() const;
  /// Holds the pressures near those that a steady solve expects, or lets them go. While an outlet's
  /// area is still changing, the error in its flow would make a pressure that stirs the whole
  /// fluid.
  void hold(bool is_held);
  /// For the stages that are set from now on.
  void set_feed(const Feed& feed);

  void add_residual(const CoupledEquations& equations, const Vector& r) const;
  /// y += J x, where x has its ghosts filled. Collective.
  void add_jacobian(const CoupledEquations& equations, const Vector& x, const Vector& y) const;

  /// The two factors of the term of low rank: the change of each outlet's pressure with the state,
  /// and the residual of a pressure on one outlet.
  std::vector<double> pressure_changes(const CoupledEquations& equations, const Vector& x) const;
  void add_load(const CoupledEquations& equations, int outlet, double pressure,
                const Vector& r) const;

  /// Calls `use` with each outlet's faces, and equations whose `load` is its pressure.
  void for_each_loaded(
      const CoupledEquations& equations,
      const std::function<void(const LoadedFaces&, const CoupledEquations&)>& use) const;

 private:
  struct Lumped;

  std::vector<double> flows(const CoupledEquations& equations, const Vector& change) const;

  const Level& level_;
  std::vector<LoadedFaces> faces_;
  std::unique_ptr<Lumped> lumped_;
};

}  // namespace osier
