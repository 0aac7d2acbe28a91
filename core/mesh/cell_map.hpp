#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// The Q2 shape functions at one reference point.
struct Shapes {
  Shapes(int dim, const Point& reference);

  std::array<double, 27> value{};
  std::array<Point, 27> gradient{};
};

const std::vector<Shapes>& shapes_at_nodes(int dim);
const std::vector<Shapes>& shapes_at_gauss_points(int dim);
/// In the order of `face_node`.
const std::vector<Shapes>& shapes_at_face_gauss_points(int dim, int face);

/// A vector field on one cell, for set-up and output on the host.
class CellField {
 public:
  CellField(const Mesh& mesh, int cell, const std::vector<Point>& nodal_values);

  Point value(const Shapes& shapes) const;
  Matrix reference_gradient(const Shapes& shapes) const;

 protected:
  int dim_;
  std::array<Point, 27> values_;
};

/// The pressure on a cell is linear in the undeformed position X, not in the reference
/// coordinates, which keeps its order on distorted cells. Its basis is 1 and the components of
/// `to_local (X - centre)`, which are the reference coordinates if the cell is affine.
struct PressureBasis {
  Point centre;
  Matrix to_local;

  Vec<double, 4> at(const Point& position) const {
    const Point local = to_local * (position - centre);
    return {{1, local[0], local[1], local[2]}};
  }
};

/// The map from the reference cell to an undeformed cell. In 2D it leaves z alone.
class CellMap : public CellField {
 public:
  CellMap(const Mesh& mesh, int cell) : CellField(mesh, cell, mesh.points) {}

  Matrix jacobian(const Shapes& shapes) const;
  /// Many times faster than one by one. In 2D only the first nine are set.
  std::array<Matrix, 27> jacobians_at_nodes() const;
  std::array<Matrix, 27> jacobians_at_gauss_points() const;
  double volume() const;
  PressureBasis pressure_basis() const;
  /// The reference coordinates of a position in or near the cell.
  std::optional<Point> locate(const Point& position) const;
};

/// Outward normal times area, per reference area, of a face where the map has this Jacobian.
inline Point area_vector(const Matrix& jacobian, int face) {
  return (face % 2 == 0 ? -1.0 : 1.0) * transpose(cofactor(jacobian))[face / 2];
}

/// Outward and of unit length, at the face's centre.
Point face_normal(const Mesh& mesh, int cell, int face);

}  // namespace osier
