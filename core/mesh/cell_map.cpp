#include "core/mesh/cell_map.hpp"

#include <algorithm>

namespace osier {
namespace {

template <int dim>
Matrix sum_gradients(const std::array<Point, 27>& values, int count, const Shapes& shapes) {
  Matrix sum{};
  for (int k = 0; k < count; ++k) {
    OSIER_UNROLL
    for (int i = 0; i < dim * dim; ++i) {
      sum[i / dim][i % dim] += values[k][i / dim] * shapes.gradient[k][i % dim];
    }
  }
  return sum;
}

/// From a field's values at the points of a grid, which are `spacing` apart along each axis.
template <int dim>
std::array<Matrix, 27> jacobians_on_grid(const std::array<Point, 27>& values, double spacing) {
  constexpr int count = nodes_per_cell(dim);
  std::array<Matrix, 27> jacobians;
  OSIER_UNROLL
  for (int k = 0; k < count; ++k) {
    Matrix along{{{}, {}, {{0, 0, 1}}}};
    OSIER_UNROLL
    for (int axis = 0; axis < dim; ++axis) {
      const int at = digit(k, axis);
      const int stride = power(3, axis);
      const auto term = [&](int j) {
        return shape_slope(j, at - 1) / spacing * values[k + (j - at) * stride];
      };
      along[axis] = term(0) + term(1) + term(2);
    }
    jacobians[k] = transpose(along);
  }
  return jacobians;
}

template <int dim>
std::array<Point, 27> at_gauss_points(std::array<Point, 27> values) {
  constexpr int lines = nodes_per_face(dim);
  OSIER_UNROLL
  for (int axis = 0; axis < dim; ++axis) {
    const int stride = power(3, axis);
    OSIER_UNROLL
    for (int line = 0; line < lines; ++line) {
      const int i = first_of_line(line, stride);
      sweep_line<false>(values[i], values[i + stride], values[i + 2 * stride]);
    }
  }
  return values;
}

}  // namespace

const std::vector<Shapes>& shapes_at_nodes(int dim) {
  return ReferenceCell::split_cube(dim).at_nodes;
}

const std::vector<Shapes>& shapes_at_gauss_points(int dim) {
  return ReferenceCell::split_cube(dim).at_points;
}

const std::vector<Shapes>& shapes_at_face_gauss_points(int dim, int face) {
  return ReferenceCell::split_cube(dim).faces[face].at_points;
}

CellField::CellField(const Mesh& mesh, int cell, const std::vector<Point>& nodal_values)
    : reference_(mesh.reference(cell)), dim_(mesh.dim) {
  const int* nodes = mesh.nodes_of(cell);
  for (int k = 0, count = reference_.size(); k < count; ++k) values_[k] = nodal_values[nodes[k]];
}

Point CellField::value(const Shapes& shapes) const {
  Point sum{};
  for (int k = 0, count = reference_.size(); k < count; ++k) sum += shapes.value[k] * values_[k];
  return sum;
}

Matrix CellField::reference_gradient(const Shapes& shapes) const {
  const int count = reference_.size();
  return dim_ == 2 ? sum_gradients<2>(values_, count, shapes)
                   : sum_gradients<3>(values_, count, shapes);
}

Matrix CellMap::jacobian(const Shapes& shapes) const {
  Matrix result = reference_gradient(shapes);
  if (dim_ == 2) result[2][2] = 1;
  return result;
}

std::array<Matrix, 27> CellMap::jacobians_at(const std::vector<Shapes>& points) const {
  std::array<Matrix, 27> jacobians;
  const bool is_affine = reference_.is_simplex() && reference_.element == Element::linear;
  for (size_t q = 0; q < points.size(); ++q) {
    jacobians[q] = is_affine && q > 0 ? jacobians[0] : jacobian(points[q]);
  }
  return jacobians;
}

std::array<Matrix, 27> CellMap::jacobians_at_nodes() const {
  if (reference_.element != Element::split) return jacobians_at(reference_.at_nodes);
  return dim_ == 2 ? jacobians_on_grid<2>(values_, 1) : jacobians_on_grid<3>(values_, 1);
}

std::array<Matrix, 27> CellMap::jacobians_at_gauss_points() const {
  if (reference_.element != Element::split) return jacobians_at(reference_.at_points);
  return dim_ == 2 ? jacobians_on_grid<2>(at_gauss_points<2>(values_), gauss_point(2))
                   : jacobians_on_grid<3>(at_gauss_points<3>(values_), gauss_point(2));
}

double CellMap::volume() const {
  const auto jacobians = jacobians_at_gauss_points();
  double sum = 0;
  for (size_t q = 0; q < reference_.rule.size(); ++q) {
    sum += reference_.rule[q].weight * determinant(jacobians[q]);
  }
  return sum;
}

PressureBasis CellMap::pressure_basis() const {
  return {value(reference_.at_centre), inverse(jacobian(reference_.at_centre)),
          reference_.element != Element::split};
}

std::optional<Point> CellMap::locate(const Point& position) const {
  Point reference = reference_.centre;
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Shapes shapes = reference_.shapes(reference);
    const Point step = inverse(jacobian(shapes)) * (position - value(shapes));
    reference += step;
    if (norm(step) < 1e-8) return reference;
    // Far outside the cell the map may fold over.
    for (double& coordinate : reference.entries) coordinate = std::clamp(coordinate, -1.5, 1.5);
  }
  return std::nullopt;
}

Point face_normal(const Mesh& mesh, int cell, int face) {
  if (mesh.is_native()) {
    const ReferenceCell::Face& own = mesh.reference(cell).faces[face];
    if (mesh.dim == 3 && own.nodes.size() == 3) {
      const auto corner = [&](int k) { return mesh.points[mesh.nodes_of(cell)[own.nodes[k]]]; };
      return unit(cross(corner(1) - corner(0), corner(2) - corner(0)));
    }
    return unit(own.area_vector(CellMap(mesh, cell).jacobian(own.at_centre)));
  }
  const auto node = [&](int k) {
    return mesh.points[mesh.nodes_of(cell)[face_node(mesh.dim, face, k)]];
  };
  return unit(mesh.dim == 2 ? cross(node(2) - node(0), Point{{0, 0, 1}})
                            : cross(node(5) - node(3), node(7) - node(1)));
}

}  // namespace osier
