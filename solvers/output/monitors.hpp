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

  /// At the system's state. Collective.
  std::vector<Reading> read(const CoupledSystem& system) const;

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
  bool is_wetted(int coarse_cell, int face) const;

  const Domain& domain_;
  std::vector<Placed> placed_;
};

}  // namespace osier
