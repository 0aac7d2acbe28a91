#pragma once

#include <memory>

#include "solvers/output/host_solution.hpp"
#include "solvers/output/immersed_solution.hpp"
#include "solvers/output/readings.hpp"

namespace osier {

/// The problem's monitors, placed on the coarse mesh so that a misplaced one fails before any
/// solving. They can then be read on any level.
class Monitors {
 public:
  /// `immersed` is the domain of the immersed solid, if there is one.
  Monitors(const Domain& domain, const std::optional<Domain>& immersed);

  /// `reactions` is called once if a force is asked for: see `fluid_reactions`. Collective.
  std::vector<Reading> read(const HostSolution& solution,
                            const std::optional<ImmersedSolution>& immersed,
                            const std::function<Vector()>& reactions) const;

 private:
  struct Placed {
    const Monitor* monitor;
    std::vector<CellPoint> locations;
    /// By coarse face name.
    std::vector<bool> faces;
    bool is_immersed = false;
  };

  Placed place_point(const Monitor& monitor, const std::optional<Domain>& immersed) const;
  std::vector<bool> wetted_faces(const Monitor& monitor) const;
  static Sample sample(const HostSolution& solution, const Placed& placed);
  Point force(const HostSolution& solution, const std::vector<Point>& reactions,
              const Placed& placed) const;
  double flow_rate_or_mean_pressure(const HostSolution& solution, const Placed& placed) const;
  bool covers(const Placed& placed, const LocalMesh& mesh, int cell, int face) const {
    return placed.faces[domain_.mesh.face_name(mesh.coarse_cell(cell), face)];
  }

  const Domain& domain_;
  std::vector<Placed> placed_;
};

}  // namespace osier
