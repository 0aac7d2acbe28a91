#include "core/mesh/cell_map.hpp"

#include <algorithm>

namespace osier {
namespace {

/// Shapes at the nodes of the cell or of one face, drawn toward its centre by `scale`.
std::vector<Shapes> tabulate(int dim, double scale, int face = -1) {
  std::vector<Shapes> table;
  for (int k = 0; k < (face < 0 ? nodes_per_cell(dim) : nodes_per_face(dim)); ++k) {
    const int node = face < 0 ? k : face_node(dim, face, k);
    Point reference{};
    for (int axis = 0; axis < dim; ++axis) {
      reference[axis] = (digit(node, axis) - 1) * (face >= 0 && axis == face / 2 ? 1 : scale);
    }
    table.emplace_back(dim, reference);
  }
  return table;
}

template <int dim>
Matrix sum_gradients(const std::array<Point, 27>& values, const Shapes& shapes) {
  Matrix sum{};
  for (int k = 0; k < nodes_per_cell(dim); ++k) {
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

Shapes::Shapes(int dim, const Point& reference) {
  for (int node = 0; node < nodes_per_cell(dim); ++node) {
    value[node] = 1;
    for (int axis = 0; axis < dim; ++axis) gradient[node][axis] = 1;
    for (int axis = 0; axis < dim; ++axis) {
      const double factor = shape(digit(node, axis), reference[axis]);
      const double slope = shape_slope(digit(node, axis), reference[axis]);
      value[node] *= factor;
      for (int along = 0; along < dim; ++along) {
        gradient[node][along] *= along == axis ? slope : factor;
      }
    }
  }
}

const std::vector<Shapes>& shapes_at_nodes(int dim) {
  static const std::vector<Shapes> tables[] = {tabulate(2, 1), tabulate(3, 1)};
  return tables[dim - 2];
}

const std::vector<Shapes>& shapes_at_gauss_points(int dim) {
  static const std::vector<Shapes> tables[] = {tabulate(2, gauss_point(2)),
                                               tabulate(3, gauss_point(2))};
  return tables[dim - 2];
}

const std::vector<Shapes>& shapes_at_face_gauss_points(int dim, int face) {
  static const auto tables = [] {
    std::array<std::vector<std::vector<Shapes>>, 2> result;
    for (const int d : {2, 3}) {
      for (int f = 0; f < faces_per_cell(d); ++f) {
        result[d - 2].push_back(tabulate(d, gauss_point(2), f));
      }
    }
    return result;
  }();
  return tables[dim - 2][face];
}

CellField::CellField(const Mesh& mesh, int cell, const std::vector<Point>& nodal_values)
    : dim_(mesh.dim) {
  const int* nodes = mesh.nodes_of(cell);
  for (int k = 0, count = nodes_per_cell(dim_); k < count; ++k) values_[k] = nodal_values[nodes[k]];
}

Point CellField::value(const Shapes& shapes) const {
  Point sum{};
  for (int k = 0, count = nodes_per_cell(dim_); k < count; ++k) sum += shapes.value[k] * values_[k];
  return sum;
}

Matrix CellField::reference_gradient(const Shapes& shapes) const {
  return dim_ == 2 ? sum_gradients<2>(values_, shapes) : sum_gradients<3>(values_, shapes);
}

Matrix CellMap::jacobian(const Shapes& shapes) const {
  Matrix result = reference_gradient(shapes);
  if (dim_ == 2) result[2][2] = 1;
  return result;
}

std::array<Matrix, 27> CellMap::jacobians_at_nodes() const {
  return dim_ == 2 ? jacobians_on_grid<2>(values_, 1) : jacobians_on_grid<3>(values_, 1);
}

std::array<Matrix, 27> CellMap::jacobians_at_gauss_points() const {
  return dim_ == 2 ? jacobians_on_grid<2>(at_gauss_points<2>(values_), gauss_point(2))
                   : jacobians_on_grid<3>(at_gauss_points<3>(values_), gauss_point(2));
}

double CellMap::volume() const {
  const auto jacobians = jacobians_at_gauss_points();
  double sum = 0;
  for (int q = 0, count = nodes_per_cell(dim_); q < count; ++q) {
    sum += gauss_weight(dim_, q) * determinant(jacobians[q]);
  }
  return sum;
}

PressureBasis CellMap::pressure_basis() const {
  const int centre = centre_node(dim_);
  return {values_[centre], inverse(jacobian(shapes_at_nodes(dim_)[centre]))};
}

std::optional<Point> CellMap::locate(const Point& position) const {
  Point reference{};
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Shapes shapes(dim_, reference);
    const Point step = inverse(jacobian(shapes)) * (position - value(shapes));
    reference += step;
    if (norm(step) < 1e-8) return reference;
    // Far outside the cell the map may fold over.
    for (double& coordinate : reference.entries) coordinate = std::clamp(coordinate, -1.5, 1.5);
  }
  return std::nullopt;
}

Point face_normal(const Mesh& mesh, int cell, int face) {
  const auto node = [&](int k) {
    return mesh.points[mesh.nodes_of(cell)[face_node(mesh.dim, face, k)]];
  };
  return unit(mesh.dim == 2 ? cross(node(2) - node(0), Point{{0, 0, 1}})
                            : cross(node(5) - node(3), node(7) - node(1)));
}

}  // namespace osier
