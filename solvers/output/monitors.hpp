#pragma once

#include <map>
#include <memory>

#include "solvers/output/host_solution.hpp"
#include "solvers/output/immersed_solution.hpp"
#include "solvers/output/readings.hpp"
#include "solvers/output/wall_indices.hpp"

namespace osier {

/// The problem's monitors, placed on the coarse mesh so that a misplaced one fails before any
/// solving. They can then be read on any level.
class Monitors {
 public:
  /// `immersed` is the domain of the immersed solid, if there is one.
  Monitors(const Domain& domain, const std::optional<Domain>& immersed);

  /// `reactions` is called only if a force is asked for: see CoupledSystem. `shear` is that of
  /// WallLoads. Collective.
  std::vector<Reading> read(const HostSolution& solution,
                            const std::optional<ImmersedSolution>& immersed,
                            const std::function<Vector(Cells)>& reactions,
                            const std::vector<Point>& shear) const;
  /// What the monitors of wall shear add at the end. Collective.
  std::vector<Reading> read_indices(const HostSolution& solution,
                                    const std::vector<WallMeans>& means) const;

  /// Of a wetted face of a coarse cell: whether the fluid sticks to it, or has a given velocity
  /// there and a monitor asks for its shear.
  bool is_wall(int cell, int face) const;
  /// Their number, or zero if neither a monitor nor a period asks for them.
  int wall_faces() const;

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
  /// Of values at the nodes, over the deformed faces.
  static double area_mean(const HostSolution& solution, const Placed& placed,
                          const std::function<double(int node)>& value);
  static double volume(const HostSolution& solution, const Placed& placed);

  const Domain& domain_;
  std::vector<Placed> placed_;
};

}  // namespace osier
