#include "solvers/simulation/initial_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "solvers/fsi/coupled_system.hpp"
#include "solvers/fsi/rest_pressure.hpp"
#include "solvers/lumped/network_solver.hpp"
#include "solvers/multigrid/mesh_level.hpp"
#include "solvers/multigrid/native_cycle.hpp"
#include "solvers/simulation/periodic_start.hpp"

namespace osier {

namespace {

/// Puts the walls that have a motion where they are at t = 0. Returns whether any is displaced.
bool move_walls(const Level& level, const Vector& state) {
  const auto has_motion = [](const Boundary& entry) { return !entry.motion.empty(); };
  const std::vector<Boundary>& entries = level.domain.problem.boundaries;
  if (std::none_of(entries.begin(), entries.end(), has_motion)) return false;
  std::vector<double> given =
      to_host(level.space.displacement(level.boundary.values_at(level.fields, 0, 0, 1)));
  const std::vector<int> in_solid = to_host(level.boundary.in_solid);
  for (size_t i = 0; i < given.size(); ++i) given[i] *= 1 - in_solid[i / level.mesh().dim];
  const Vector displacement = to_device("osier::time::walls", given);
  add(level.space.displacement(state), 1, displacement);
  return level.ranks().max(local_max(displacement)) > 0;
}

}  // namespace

State initial_state(const Level& level, Observer& observer) {
  const Problem& problem = level.domain.problem;
  const InitialState& initial = problem.initial;
  const LocalMesh& mesh = level.mesh();
  const Layout& layout = level.space.layout();
  const std::vector<int> in_solid = to_host(level.boundary.in_solid);
  std::vector<double> values(level.size());
  level.ranks().share_errors([&] {
    for (int node = 0; node < mesh.nodes(); ++node) {
      if (!mesh.owns_node(node)) continue;
      const auto set = [&](int first, const VectorField& field) {
        std::copy_n(evaluate(field, mesh.points[node], 0).entries, mesh.dim, &values[first]);
      };
      set(layout.velocity(node), in_solid[node] != 0 ? initial.solid_velocity : initial.velocity);
      if (in_solid[node] != 0) set(layout.displacement(node), initial.displacement);
    }
  });
  State state{to_device("osier::time::state", values), stored_at_start(level.domain, observer)};
  state.subscales = zeros<double>("osier::time::subscales", level.kernels->subscale_count());
  const Network outlets = joined_networks(problem.boundaries, false);
  RestPressure(level, rest_pressures(outlets, state.outlets, problem.time.value().step))
      .add_to(state.fields, {{1, 0}});
  level.ties.spread(level.fields, state.fields);
  if (!move_walls(level, state.fields) && initial.displacement.empty()) return state;

  CoupledSystem system(level);
  if (level.domain.has_fluid() && mesh.is_native()) {
    NativeCycle motion(level, Fields::nodal, 1);
    motion.build(system.equations());
    motion.extend(level.space.displacement(state.fields));
  } else if (level.domain.has_fluid()) {
    extend_into_fluid(level, level.space.displacement(state.fields));
  }
  system.set_state(state.fields);
  if (const std::string cell = system.inverted_cell(); !cell.empty()) {
    throw input_error(fmt::format("{}: with this displacement at t = 0 {}.",
                                  initial.displacement.empty() ? problem.origin : initial.origin,
                                  cell));
  }
  return state;
}

}  // namespace osier
