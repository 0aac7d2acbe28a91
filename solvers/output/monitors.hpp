#pragma once

#include <memory>

#include "solvers/output/host_solution.hpp"
#include "solvers/output/readings.hpp"

namespace osier {

/// The problem's monitors, placed on the coarse mesh so that a misplaced one fails before any
/// solving. They can then be read on any level.
class Monitors {
 public:
  Monitors(const Domain& domain, const std::vector<Monitor>& monitors);

  /// `reactions` is called once if a force is asked for: see `fluid_reactions`. Collective.
  std::vector<Reading> read(const HostSolution& solution,
                            const std::function<Vector()>& reactions) const;

 private:
  /// A point's reference coordinates in a coarse cell.
  struct Location {
    int cell;
    Point reference;
  };
  struct Placed {
    const Monitor* monitor;
    std::vector<Location> locations;
    /// By coarse face name.
    std::vector<bool> faces;
  };

  std::vector<Location> locate(const Monitor& monitor) const;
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
