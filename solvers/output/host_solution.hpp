#pragma once

#include "core/mesh/cell_map.hpp"
#include "solvers/fsi/level.hpp"

namespace osier {

/// The solution at one point of a cell.
struct Sample {
  Point velocity;
  Point displacement;
  /// In a compressible solid, minus the mean normal stress.
  double pressure;
  /// Cauchy's, with the out-of-plane part in 2D.
  Matrix stress;
  /// Of the map from the reference cell to the deformed one, once round if that is revolved.
  Matrix jacobian;
  /// Of the fluid.
  Matrix grad_u{};
};

/// A copy on the host of a state, on the owned and the ghost cells.
class HostSolution {
 public:
  /// Collective.
  HostSolution(const Level& level, const Vector& state);

  class Cell {
   public:
    Cell(const HostSolution& solution, int cell);
    const ReferenceCell& reference() const { return reference_; }
    Sample at(const Shapes& shapes) const;
    /// At node k, or further inside if the cell's corner there is flat.
    Sample near_node(int k) const;
    /// The discrete pressure where these shape functions put an undeformed position.
    double multiplier(const Shapes& shapes, const Point& position) const;

   private:
    /// Without the stress, and the gradient of the displacement.
    std::pair<Sample, Matrix> motion_at(const Shapes& shapes) const;
    void fit_stress(const SolidFields& fields, int cell);

    const ReferenceCell& reference_;
    const Material& material_;
    CellMap map_;
    CellField velocity_;
    CellField displacement_;
    PressureBasis basis_;
    std::array<double, most_cell_vertices> pressure_{};
    /// A general solid's stress at the nodes. Its law may be too steep to take a strain from beyond
    /// the Gauss points, so this is the linear function that fits the stress there.
    std::vector<Matrix> fitted_stress_;
  };

  /// Calls `visit` with the cell and the face, for the fluid's outer faces and its side of the
  /// interface, on the owned and the ghost cells.
  void for_each_wetted_face(const std::function<void(int, int)>& visit) const;

  Cell on(int cell) const { return {*this, cell}; }

  const Level& level;
  std::vector<Point> velocity;
  std::vector<Point> displacement;
  std::vector<double> pressure;
};

/// `displacement` is at the nodes, or empty for none.
double deformed_volume(const Level& level, int cell, const std::vector<Point>& displacement);

}  // namespace osier
