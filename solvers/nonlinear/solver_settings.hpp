#pragma once

#include <array>
#include <optional>
#include <string>

namespace osier {

/// docs/solvers.md says which method reads what.
struct SolverSettings {
  enum class Method {
    multigrid,
    direct,
    multigrid_full,
    multigrid_split,
    block_amg,
    coupled_amg,
    ilut,
    pic,
    dirichlet_neumann,
  };
  enum class Coupling { gauss_seidel, jacobi };
  enum class Acceleration { gmres, aitken, none };

  std::string origin;
  Method method = Method::multigrid;
  /// The error allowed in each field, relative to its size.
  double tolerance = 1e-8;
  /// Of each linear solve; by default it follows Newton's progress.
  std::optional<double> linear_tolerance;
  int max_newton_iterations = 25;
  int max_linear_iterations = 200;
  /// The iterations after which GMRES starts afresh.
  int restart = 50;
  /// In place of GMRES.
  bool bicgstab = false;
  /// A time step is one linear solve, on an extrapolated mesh and with extrapolated convection.
  bool semi_implicit = false;
  /// That solve is one application of the preconditioner.
  bool one_pass = false;

  /// Before and after each coarse correction.
  int smoothing_steps = 4;
  /// In a subdomain of a Schwarz method.
  int block_cells = 16;
  double damping = 0.7;
  Coupling coupling = Coupling::gauss_seidel;
  bool interface_schwarz = false;

  /// Of ILUT: the most entries in a row of each factor, and the least relative size of one.
  int fill = 100;
  double drop_tolerance = 1e-3;
  /// PIC ends with a second solve for the velocity.
  bool fsy = false;
  /// Of the Dirichlet-Neumann iteration. Aitken's starts from the given relaxation.
  Acceleration acceleration = Acceleration::gmres;
  double relaxation = 0.1;
};

struct TimeSettings {
  enum class Scheme { theta, bdf2, generalized_alpha };

  double end = 0;
  /// Results are reported at its multiples, and no step is longer.
  double step = 0;
  Scheme scheme = Scheme::generalized_alpha;
  double theta = 0.5;
  /// What generalised-alpha leaves of the highest frequencies in one step.
  double spectral_radius = 0.5;
  /// The error allowed in one step, relative to the largest velocity and displacement so far.
  std::optional<double> tolerance{};
  /// Of the loads, and how well two periods must agree for the run to stop. Zero if not given.
  double period = 0;
  double periodic_tolerance = 0;
};

inline constexpr std::array<const char*, 9> method_names = {
    "multigrid", "direct", "multigrid-full",   "multigrid-split", "block-amg", "coupled-amg",
    "ilut",      "pic",    "dirichlet-neumann"};

inline const char* method_name(SolverSettings::Method method) {
  return method_names.at(static_cast<size_t>(method));
}

}  // namespace osier
