#include "solvers/nonlinear/newton.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/nonlinear/krylov_choice.hpp"

namespace osier {
namespace {

/// A slender solid stretches spuriously in a full step that turns it, which the next step mends.
/// Forcing the residual down at once would crawl, so it may rise a few times.
constexpr int rises_allowed = 4;
constexpr double shortest_step = 1.0 / 16;
constexpr double loosest_forcing = 1e-2;
/// A step short of its tolerance still helps, and the error estimate has the last word.
constexpr double useful_reduction = 0.1;
/// A rough preconditioner leaves smooth errors, which a loose linear solve would hide.
constexpr double loosest_if_rough = 1e-4;
/// Several times what a sound preconditioner takes, in a solve and for each digit.
constexpr int crawling_iterations = 100;
constexpr double crawling_pace = 15;
/// After a larger relative step a steady solve may be far from any solution. A smaller load is then
/// a better remedy than a costlier preconditioner, unless that has been tried in vain.
constexpr double leap = 0.5;
constexpr int failures_before_doubt = 2;

/// From below this error Newton's method converges fast, so only rounding can keep full steps from
/// halving the residual.
constexpr double largest_rounding_error = 1e-5;

/// The relative change of the state up to which a preconditioner counts as new. Beyond it, it is
/// rebuilt if a solve takes too long.
constexpr double drift_of_fresh = 0.03;

/// The change after which it is rebuilt anyway. Inertia makes the Jacobian of a time step less
/// sensitive. On the coarsest level a rebuild costs dozens of iterations, which only the first
/// step, away from rest, is sure to be worth.
double drift_allowed(const NonlinearSystem& system, bool is_cheap, int iteration) {
  return system.is_steady() && (is_cheap || iteration == 1) ? 0.2 : 2;
}

double largest(const PerField& values) { return *std::max_element(values.begin(), values.end()); }

/// At most one.
double ratio(double now, double before) { return now < before ? now / before : 1; }

const char* worst_field(const PerField& errors) {
  return field_names[std::max_element(errors.begin(), errors.end()) - errors.begin()];
}

/// Solves no further than Newton's quadratic convergence can use, nor than the goal needs.
double forcing_term(double error, double tolerance) {
  return std::clamp(std::max(0.1 * error, 0.1 * tolerance / error), 1e-6, loosest_forcing);
}

}  // namespace

Newton::Newton(NonlinearSystem& system, Preconditioner& preconditioner,
               const SolverSettings& settings, Observer& observer, Stopwatch& watch,
               const MakeLinearSolver& make_linear_solver)
    : system_(system),
      preconditioner_(preconditioner),
      settings_(settings),
      observer_(observer),
      watch_(watch),
      linear_(make_linear_solver ? make_linear_solver(weighted_system(), weights_)
                                 : make_krylov_solver(weighted_system(), settings)),
      residual_(system_.make_vector("osier::newton::residual")),
      step_(system_.make_vector("osier::newton::step")),
      work_(system_.make_vector("osier::newton::work")),
      reuse_(preconditioner.update_cost()) {}

LinearSystem Newton::weighted_system() {
  const auto apply = [this](const Vector& x, const Vector& y) {
    const auto scope = watch_.time("jacobian");
    system_.apply_jacobian(x, y);
    multiply(y, y, weights_);
  };
  const auto precondition = [this](const Vector& r, const Vector& z) {
    const auto scope = watch_.time("preconditioner_apply");
    divide(work_, r, weights_);
    preconditioner_.apply(work_, z);
  };
  return {system_.ranks(), system_.size(), apply, precondition};
}

bool Newton::strengthen(Need need, const std::string& reason) {
  if (has_leapt_ && failures_ < failures_before_doubt) return false;
  const auto remedy = preconditioner_.strengthen(need);
  if (remedy) observer_.notice(reason + "; " + *remedy);
  return remedy.has_value();
}

template <class Work>
auto Newton::despite_breakdowns(const Work& work) {
  for (bool is_retry = false;; is_retry = true) {
    try {
      if (is_retry) update_preconditioner();
      return work(is_retry);
    } catch (const Error& error) {
      if (error.fault() != Fault::solver ||
          !strengthen(Need::convergence, "the preconditioner breaks down"))
        throw;
    }
  }
}

void Newton::solve(const Vector& x, double tolerance) {
  const std::int64_t before = counts_.linear;
  is_fresh_ = has_leapt_ = false;
  try {
    // An inlet that widens changes the velocities that carry its flow.
    for (int round = 0;; ++round) {
      start(x);
      if (settings_.semi_implicit && !system_.is_steady()) {
        step_once(x, tolerance);
        break;
      }
      iterate(x, tolerance);
      if (!system_.boundary_values_move()) break;
      if (largest(relative(system_.boundary_defect(), 1)) <= tolerance) break;
      if (round == settings_.max_newton_iterations) {
        throw solver_error("the area of an inlet with a given flow rate does not settle");
      }
    }
  } catch (const Error&) {
    reuse_.forget();
    ++failures_;
    throw;
  }
  reuse_.step_took(static_cast<int>(counts_.linear - before));
}

void Newton::iterate(const Vector& x, double tolerance) {
  const auto estimate_errors = [&] {
    return despite_breakdowns([&](bool /*is_retry*/) { return start_linear_solve(); });
  };
  PerField errors = estimate_errors();
  const bool is_gauged = preconditioner_.gauges_errors();
  int rises_left = rises_allowed;
  int stuck_steps = 0;
  double change_before = 0;
  for (int iteration = 1; residual_norm_ > 0; ++iteration) {
    const double goal = settings_.linear_tolerance.value_or(
        std::min({forcing_term(largest(errors), tolerance), is_gauged ? 1 : loosest_if_rough,
                  std::max(loosest_residual_ / residual_norm_, 1e-12)}));
    const LinearResult linear = despite_breakdowns([&](bool is_retry) {
      if (is_retry) start_linear_solve();
      return solve_linear(goal, std::max(goal, useful_reduction));
    });
    const double residual_before = residual_norm_;
    const double length = search_line(x, rises_left);
    scales_ = system_.scales(system_.sizes(x), system_.stage().inverse_step);
    const PerField change = relative(step_, length);
    has_leapt_ = system_.is_steady() && change[velocity_field] > leap;
    drift_ += std::max(change[velocity_field], change[displacement_field]);
    is_fresh_ = is_fresh_ && drift_ <= drift_of_fresh;
    if (drift_ > drift_allowed(system_, preconditioner_.is_cheap_to_update(), iteration))
      update_preconditioner();
    errors = estimate_errors();
    // The residual alone hides soft modes, such as the bending of a slender solid.
    const double shrinkage =
        std::max(ratio(residual_norm_, residual_before), ratio(largest(change), change_before));
    change_before = largest(change);
    for (size_t field = 0; field < errors.size() && !is_gauged; ++field) {
      errors[field] = std::max(errors[field], shrinkage * change[field]);
    }
    observer_.newton_step({iteration, linear.iterations, linear.reduction, length, errors});

    if (largest(errors) <= tolerance && length == 1) return;
    const bool is_stuck =
        linear.reduction <= goal && length == 1 && residual_norm_ > residual_before / 2;
    stuck_steps = is_stuck && std::max(largest(errors), largest(change)) <= largest_rounding_error
                      ? stuck_steps + 1
                      : 0;
    if (stuck_steps == 2) return;
    if (iteration >= settings_.max_newton_iterations) {
      throw solver_error(fmt::format("after {} Newton steps the {} still has an error of {:.1e}",
                                     iteration, worst_field(errors), largest(errors)));
    }
    if (preconditioner_.is_exact() && drift_ > 0) {
      update_preconditioner();
      start_linear_solve();
    }
  }
}

void Newton::step_once(const Vector& x, double tolerance) {
  if (residual_norm_ == 0) return;
  LinearResult linear{1, 1};
  if (settings_.one_pass) {
    const auto scope = watch_.time("krylov");
    assign(step_, residual_norm_, linear_->start(residual_, residual_norm_));
    ++counts_.newton;
    ++counts_.linear;
  } else {
    // No later step mends what this solve leaves.
    const double needed = tolerance / largest(start_linear_solve());
    const double goal = settings_.linear_tolerance.value_or(
        std::min(needed, preconditioner_.gauges_errors() ? 1e-2 : loosest_if_rough));
    linear = solve_linear(goal, goal);
  }
  const PerField errors = relative(step_, linear.reduction);
  add(x, -1, step_);
  system_.set_state(x);
  const std::string obstacle = system_.inverted_cell();
  if (!obstacle.empty()) throw solver_error(obstacle);
  observer_.newton_step({1, linear.iterations, linear.reduction, 1, errors});
}

void Newton::start(const Vector& x) {
  // New boundary values enter through the linearised equations. Set outright, they would shear the
  // one layer of cells beside them.
  const auto scope = watch_.time("residual");
  system_.set_state(x);
  const Vector defect = system_.boundary_defect();
  system_.residual(residual_);
  if (system_.ranks().max(local_max(defect)) > 0) {
    system_.apply_jacobian(defect, work_);
    add(residual_, 1, work_);
    add(x, 1, defect);
  }
  const PerField sizes = system_.sizes(x);
  const double inverse_step = system_.stage().inverse_step;
  scales_ = system_.scales(sizes, inverse_step);
  weights_ = system_.row_weights(sizes);
  multiply(residual_, residual_, weights_);
  residual_norm_ = norm(system_.ranks(), residual_);
  if (!std::isfinite(residual_norm_)) throw solver_error("the first residual is not finite");
  loosest_residual_ = system_.linear_tolerance(sizes) * residual_norm_;
  drift_ = 0;
  if (residual_norm_ == 0) {
    system_.set_state(x);
  } else if (system_.is_steady() || preconditioner_.is_exact() || reuse_.is_due(inverse_step)) {
    update_preconditioner();
  } else {
    const auto setup = watch_.time("preconditioner_setup");
    preconditioner_.refresh();
  }
}

void Newton::update_preconditioner() {
  const auto scope = watch_.time("preconditioner_setup");
  preconditioner_.update();
  reuse_.rebuilt(system_.stage().inverse_step);
  ++counts_.rebuilds;
  is_fresh_ = true;
  drift_ = 0;
}

double Newton::evaluate_residual() {
  system_.residual(residual_);
  multiply(residual_, residual_, weights_);
  return norm(system_.ranks(), residual_);
}

PerField Newton::start_linear_solve() {
  if (residual_norm_ == 0) return {};
  const auto scope = watch_.time("krylov");
  return relative(linear_->start(residual_, residual_norm_), residual_norm_);
}

PerField Newton::relative(const Vector& change, double factor) const {
  PerField sizes = system_.sizes(change);
  for (size_t field = 0; field < sizes.size(); ++field) {
    const double size = factor * sizes[field];
    if (!std::isfinite(size)) {
      throw solver_error(fmt::format("the {} is not finite", field_names[field]));
    }
    sizes[field] = size > 0 ? size / std::max(scales_[field], size) : 0;
  }
  return sizes;
}

LinearResult Newton::solve_linear(double tolerance, double acceptable) {
  const auto scope = watch_.time("krylov");
  const int most = settings_.max_linear_iterations;
  LinearResult result = linear_->solve(
      step_, tolerance, is_fresh_ ? most : std::min(most, reuse_.patience(tolerance)));
  counts_.linear += result.iterations;
  const auto solve_anew = [&] {
    update_preconditioner();
    start_linear_solve();
    result = linear_->solve(step_, tolerance, most);
    counts_.linear += result.iterations;
  };
  if (!is_fresh_ && !(result.reduction <= tolerance)) solve_anew();
  const bool crawls = result.iterations >= crawling_iterations &&
                      result.iterations >= -crawling_pace * std::log10(result.reduction);
  if (crawls && result.reduction <= acceptable &&
      strengthen(result.reduction > loosest_forcing ? Need::convergence : Need::speed,
                 "the linear solver converges slowly"))
    solve_anew();
  while (!(result.reduction <= acceptable) &&
         strengthen(Need::convergence, "the linear solver stalls"))
    solve_anew();
  if (is_fresh_) reuse_.fresh_solve_took(result.iterations, result.reduction);
  ++counts_.newton;
  if (!(result.reduction <= acceptable)) {
    const PerField rows = system_.sizes(residual_);
    throw solver_error(fmt::format(
        "the linear solver stalls at {:.1e} after {} iterations, with the largest residual in the "
        "{} rows",
        result.reduction, result.iterations, worst_field(rows)));
  }
  return result;
}

double Newton::search_line(const Vector& x, int& rises_left) {
  const auto scope = watch_.time("residual");
  std::string obstacle;
  for (double length = 1; length >= shortest_step; length /= 2) {
    assign(work_, 1, x);
    add(work_, -length, step_);
    system_.set_state(work_);
    obstacle = system_.inverted_cell();
    if (!obstacle.empty()) continue;
    const double trial = evaluate_residual();
    const bool falls = trial < (1 - 1e-4 * length) * residual_norm_;
    if (falls || (trial < system_.greatest_rise() * residual_norm_ && rises_left > 0)) {
      if (!falls) --rises_left;
      residual_norm_ = trial;
      assign(x, 1, work_);
      return length;
    }
  }
  if (obstacle.empty()) {
    obstacle = fmt::format("no Newton step lowers the residual; the {} is furthest from converging",
                           worst_field(relative(step_, 1)));
  }
  throw solver_error(obstacle);
}

}  // namespace osier
