#pragma once

#include <map>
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

  /// `reactions` is called only if a force is asked for: see CoupledSystem. Collective.
  std::vector<Reading> read(const HostSolution& solution,
                            const std::optional<ImmersedSolution>& immersed,
                            const std::function<Vector(Cells)>& reactions) const;

  /// On groups that a monitor can make nothing of, beside others that it can.
  std::vector<std::string> notices;

 private:
  struct Placed {
    const Monitor* monitor;
    std::vector<CellPoint> locations;
    /// By coarse cell and face: the share of the face in a mean. It is a half on each side of a
    /// face inside the fluid, and negative on the side that its normal points into.
    std::map<std::pair<int, int>, double> faces{};
    /// By coarse cell.
    std::vector<bool> cells{};
    bool is_immersed = false;
  };

  Placed place_point(const Monitor& monitor, const std::optional<Domain>& immersed) const;
  Placed place_faces(const Monitor& monitor);
  /// Zero if the monitor has no use for a face of one of its groups.
  double share_of_face(const Monitor& monitor, const std::string& group, int cell, int face) const;
  Placed place_cells(const Monitor& monitor) const;
  static Sample sample(const HostSolution& solution, const Placed& placed);
  static double flow_rate_or_mean_pressure(const HostSolution& solution, const Placed& placed);
  static double volume(const HostSolution& solution, const Placed& placed);

  const Domain& domain_;
  std::vector<Placed> placed_;
};

}  // namespace osier
