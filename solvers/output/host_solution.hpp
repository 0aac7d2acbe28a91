#pragma once

#include "core/mesh/cell_map.hpp"
#include "solvers/discrete/coupled_system.hpp"

namespace osier {

/// The solution at one point of a cell.
struct Sample {
  Point velocity;
  Point displacement;
  /// In a compressible solid, minus the mean normal stress.
  double pressure;
  /// Cauchy's, with the out-of-plane part in 2D.
  Matrix stress;
  /// Of the map from the reference cell to the deformed one.
  Matrix jacobian;
};

/// A copy on the host of a system's state, on the owned and the ghost cells.
class HostSolution {
 public:
  explicit HostSolution(const CoupledSystem& system);

  class Cell {
   public:
    Cell(const HostSolution& solution, int cell);
    Sample at(const Shapes& shapes) const;
    /// At node k, or at the Gauss point next to it if the cell's corner there is flat.
    Sample near_node(int k) const;
    /// The discrete pressure at an undeformed position.
    double multiplier(const Point& position) const { return dot(pressure_, basis_.at(position)); }

   private:
    int dim_;
    const Material& material_;
    CellMap map_;
    CellField velocity_;
    CellField displacement_;
    PressureBasis basis_;
    Vec<double, 4> pressure_{};
  };

  Cell on(int cell) const { return {*this, cell}; }

  const Level& level;
  std::vector<Point> velocity;
  std::vector<Point> displacement;
  std::vector<double> pressure;
};

/// A nodal vector as points.
std::vector<Point> to_points(const Vector& nodal, int dim);

}  // namespace osier
