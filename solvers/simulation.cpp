#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/parallel/runtime.hpp"
#include "solvers/linear/direct_method.hpp"
#include "solvers/linear/hypre_ilut.hpp"
#include "solvers/linear/mumps.hpp"
#include "solvers/multigrid/multigrid_method.hpp"
#include "solvers/output/nodal_fields.hpp"
#include "solvers/simulation_parts.hpp"
#include "solvers/steady.hpp"
#include "solvers/well_posed.hpp"

namespace osier {
namespace {

std::unique_ptr<Preconditioner> make_preconditioner(const SolverSettings& settings) {
  if (settings.method == SolverSettings::Method::direct) return std::make_unique<DirectMethod>();
  return std::make_unique<MultigridMethod>(settings);
}

}  // namespace

Simulation::Parts::Parts(Problem given, const Communicator& ranks, Observer& progress,
                         Stopwatch& stopwatch)
    : problem(std::move(given)),
      observer(progress),
      watch(stopwatch),
      domain(problem),
      monitors(domain, problem.monitors),
      preconditioner(make_preconditioner(problem.solver)) {
  const auto scope = watch.time("mesh");
  if (const int unused = problem.mesh.mesh.cells() - domain.mesh.cells(); unused > 0) {
    observer.notice(
        fmt::format("{} of the mesh's {} cells are in no region of the case, and left out", unused,
                    problem.mesh.mesh.cells()));
  }
  check_solids_are_held(domain);
  check_size(domain, problem, ranks);
  levels.push_back(std::make_unique<Level>(domain, ranks));
  for (int level = 0; level < problem.refine; ++level) {
    levels.push_back(std::make_unique<Level>(levels.back().get()));
  }
  check_sealed_volumes(*levels.back());
}

void Simulation::Parts::enter(const Level& level) {
  newton.reset();
  system = std::make_unique<CoupledSystem>(level);
  newton = std::make_unique<Newton>(*system, *preconditioner, problem.solver, observer, watch);
  observer.level_started(level.info);
}

Simulation::Simulation(Problem problem, const Communicator& ranks, Observer& observer,
                       Stopwatch& watch)
    : parts_(std::make_unique<Parts>(std::move(problem), ranks, observer, watch)) {}

Simulation::~Simulation() = default;

void Simulation::solve() {
  Parts& parts = *parts_;
  const double tolerance = parts.problem.solver.tolerance;
  std::optional<Vector> x;
  double load_before = -1;
  for (const auto& level : parts.levels) {
    const bool finest = level == parts.levels.back();
    parts.enter(*level);
    if (x) {
      const Vector coarse = std::exchange(*x, level->make_vector("osier::steady::state"));
      level->transfer->add_prolonged(level->fields, coarse, *x);
      level->sealed.remove_mean_pressure(*x);
    }
    SteadySolver steady(*parts.system, *parts.newton, parts.observer);
    try {
      x = steady.solve(x, finest ? tolerance : std::max(tolerance, guess_tolerance));
    } catch (const Error& error) {
      // A mesh can be too coarse to have a solution. If refining gains nothing, that is not it.
      const bool gained = steady.load_reached() > 1.1 * load_before;
      if (error.fault() != Fault::solver || finest || !gained) throw;
      parts.observer.notice(fmt::format("{} Trying the next level", error.what()));
      load_before = steady.load_reached();
      x.reset();
    }
  }
}

std::vector<Reading> Simulation::read_monitors() const {
  const auto scope = parts_->watch.time("output");
  return parts_->monitors.read(*parts_->system);
}

std::string Simulation::write_fields(const std::filesystem::path& folder,
                                     const std::string& stem) const {
  const auto scope = parts_->watch.time("output");
  const Level& level = parts_->system->level();
  return write_vtk_grid(level.ranks(), folder, stem, level.mesh(),
                        nodal_fields(HostSolution(*parts_->system)));
}

Statistics Simulation::statistics() const {
  if (!parts_->newton) return {parts_->levels.back()->info, 0, 0};
  const IterationCounts& counts = parts_->newton->counts();
  return {parts_->system->level().info, counts.newton, counts.linear};
}

std::map<std::string, std::string> library_versions() {
  std::map<std::string, std::string> versions{{"Kokkos", Runtime::kokkos_version()},
                                              {"hypre", hypre_version()}};
  if (!mumps_version().empty()) versions["MUMPS"] = mumps_version();
  return versions;
}

}  // namespace osier
