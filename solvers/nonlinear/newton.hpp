#pragma once

#include <functional>

#include "core/stopwatch.hpp"
#include "solvers/algebra/linear_solver.hpp"
#include "solvers/nonlinear/preconditioner.hpp"
#include "solvers/nonlinear/preconditioner_reuse.hpp"
#include "solvers/nonlinear/solver_settings.hpp"
#include "solvers/nonlinear/system.hpp"

namespace osier {

struct IterationCounts {
  std::int64_t newton = 0;
  std::int64_t linear = 0;
  std::int64_t rebuilds = 0;
};

/// Inexact Newton with a line search.
///
/// The preconditioner applied to a residual estimates the error of every field, and so decides when
/// to stop. The same vector is the first direction of the next linear solve. If the preconditioner
/// is too rough for that, the last step must be small too, once shrunk by the slower of the rates
/// at which the residuals and the steps fall.
class Newton {
 public:
  /// Given the Jacobian with weights on its rows, and these weights, which outlive it.
  using MakeLinearSolver =
      std::function<std::unique_ptr<LinearSolver>(LinearSystem, const Array<float>& weights)>;

  /// By default the linear solver is the Krylov method of the settings.
  Newton(NonlinearSystem& system, Preconditioner& preconditioner, const SolverSettings& settings,
         Observer& observer, Stopwatch& watch, const MakeLinearSolver& make_linear_solver = {});
  Newton(const Newton&) = delete;
  Newton& operator=(const Newton&) = delete;
  ~Newton() = default;

  /// Iterates from x, which need not meet the boundary values. Throws a solver Error that says why
  /// it failed, and then leaves x undefined.
  void solve(const Vector& x, double tolerance);

  /// Over all solves, failed ones too.
  const IterationCounts& counts() const { return counts_; }
  void resume_counts(const IterationCounts& counts) { counts_ = counts; }

 private:
  void start(const Vector& x);
  void iterate(const Vector& x, double tolerance);
  /// The whole of a semi-implicit step.
  void step_once(const Vector& x, double tolerance);
  LinearSystem weighted_system();
  void update_preconditioner();
  /// Turns to a stronger preconditioner if there is one, and says why.
  bool strengthen(Need need, const std::string& reason);
  /// Repeats work with a stronger one for as long as the preconditioner breaks down in it.
  template <class Work>
  auto despite_breakdowns(const Work& work);
  /// Sets `residual_` at the system's state, weighted, and returns its norm.
  double evaluate_residual();
  /// Starts the next linear solve, and returns the error estimate that this yields.
  PerField start_linear_solve();
  /// Throws if the residual does not fall at least to `acceptable`.
  LinearResult solve_linear(double tolerance, double acceptable);
  double search_line(const Vector& x, int& rises_left);
  PerField relative(const Vector& change, double factor) const;

  NonlinearSystem& system_;
  Preconditioner& preconditioner_;
  const SolverSettings& settings_;
  Observer& observer_;
  Stopwatch& watch_;
  Array<float> weights_;
  std::unique_ptr<LinearSolver> linear_;
  IterationCounts counts_;

  Vector residual_;
  double residual_norm_ = 0;
  /// No linear solve may leave more.
  double loosest_residual_ = 0;
  Vector step_;
  Vector work_;
  PerField scales_{};
  /// How far the state has moved, relatively, since the preconditioner's update.
  double drift_ = 0;
  /// Whether that update was in this solve, and near the present state.
  bool is_fresh_ = false;
  bool has_leapt_ = false;
  int failures_ = 0;
  PreconditionerReuse reuse_;
};

}  // namespace osier
