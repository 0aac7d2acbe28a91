#include "kernels/immersed/linear_cells.hpp"

#include "kernels/immersed/lagrange_cell.hpp"

namespace osier {
namespace {

template <int dim>
Vector volumes_of_corners(const LinearCells& cells) {
  constexpr int corners = children_per_cell(dim);
  Vector volumes = zeros<double>("osier::immersed::corner_volumes", cells.corner_size());
  for_each(
      "osier::immersed::corner_volumes", cells.count, KOKKOS_LAMBDA(int cell) {
        const auto map = LagrangeField<dim, 1>::of(cells.points, cells.vertices, cell);
        for (int q = 0; q < corners; ++q) {
          const LagrangeShapes<dim, 1> shapes(two_point_gauss<dim>(q));
          const double volume = determinant(map.gradient(shapes));
          for (int i = 0; i < corners * dim; ++i) {
            volumes(cell * corners * dim + i) += volume * shapes.value(i / dim);
          }
        }
      });
  return volumes;
}

template <int dim>
void measure_volumes(const LinearCells& cells, const Vector& positions, const Vector& volumes) {
  for_each(
      "osier::immersed::volumes", cells.count, KOKKOS_LAMBDA(int cell) {
        const auto map = LagrangeField<dim, 1>::of(positions, cells.vertices, cell);
        double sum = 0;
        for (int q = 0; q < children_per_cell(dim); ++q) {
          sum += determinant(map.gradient(LagrangeShapes<dim, 1>(two_point_gauss<dim>(q))));
        }
        volumes(cell) = sum;
      });
}

template <int dim>
void differentiate_volumes(const LinearCells& cells, const Vector& positions, const Vector& out) {
  constexpr int corners = children_per_cell(dim);
  for_each(
      "osier::immersed::volume_gradient", cells.count, KOKKOS_LAMBDA(int cell) {
        const auto map = LagrangeField<dim, 1>::of(positions, cells.vertices, cell);
        Vec<Coordinates<dim>, corners> sums{};
        for (int q = 0; q < corners; ++q) {
          const LagrangeShapes<dim, 1> shapes(two_point_gauss<dim>(q));
          const auto areas = cofactor(map.gradient(shapes));
          OSIER_UNROLL
          for (int k = 0; k < corners; ++k) sums[k] += areas * shapes.gradient(k);
        }
        for (int k = 0; k < corners; ++k) store_at(out, cell * corners + k, sums[k]);
      });
}

template <int dim>
void measure_compression(const LinearCells& cells, const Vector& displacement,
                         const Vector& least) {
  for_each(
      "osier::immersed::compression", cells.count, KOKKOS_LAMBDA(int cell) {
        const auto map = LagrangeField<dim, 1>::of(cells.points, cells.vertices, cell);
        const auto d = LagrangeField<dim, 1>::of(displacement, cells.vertices, cell);
        double smallest = HUGE_VAL;
        for (int q = 0; q < children_per_cell(dim); ++q) {
          const LagrangeShapes<dim, 1> shapes(two_point_gauss<dim>(q));
          const auto dX = map.gradient(shapes);
          const double ratio = determinant(dX + d.gradient(shapes)) / determinant(dX);
          smallest = ratio < smallest ? ratio : smallest;
        }
        least(cell) = smallest;
      });
}

template <int dim>
void measure_fineness(const LinearCells& cells, const Vector& positions, const Vector& lengths,
                      const Vector& fineness) {
  constexpr int corners = children_per_cell(dim);
  for_each(
      "osier::immersed::fineness", cells.count, KOKKOS_LAMBDA(int cell) {
        const auto x = LagrangeField<dim, 1>::of(positions, cells.vertices, cell).values;
        double square = 0;
        double sum = 0;
        for (int k = 0; k < corners; ++k) {
          sum += lengths(cells.vertices(cell * corners + k));
          for (int axis = 0; axis < dim; ++axis) {
            const auto edge = x[k | 1 << axis] - x[k];
            square = dot(edge, edge) > square ? dot(edge, edge) : square;
          }
        }
        fineness(cell) = sum / (corners * sqrt(square));
      });
}

}  // namespace

void LinearCells::copy_to_corners(const Vector& at_vertices, const Vector& at_corners) const {
  const LinearCells self = *this;
  for_each(
      "osier::immersed::to_corners", length(vertices), KOKKOS_LAMBDA(int corner) {
        for (int axis = 0; axis < self.dim; ++axis) {
          at_corners(corner * self.dim + axis) =
              at_vertices(self.vertices(corner) * self.dim + axis);
        }
      });
}

void LinearCells::sum_over_corners(const Vector& at_corners, const Vector& at_vertices) const {
  const LinearCells self = *this;
  for_each(
      "osier::immersed::sum_corners", length(points) / dim, KOKKOS_LAMBDA(int vertex) {
        for (int axis = 0; axis < self.dim; ++axis) {
          double sum = 0;
          self.corners_at_vertices.for_items(
              vertex, [&](int corner) { sum += at_corners(corner * self.dim + axis); });
          at_vertices(vertex * self.dim + axis) = sum;
        }
      });
}

Vector LinearCells::corner_volumes() const {
  return (dim == 2 ? volumes_of_corners<2> : volumes_of_corners<3>)(*this);
}

Vector LinearCells::volumes(const Vector& positions) const {
  Vector result = uninitialized<double>("osier::immersed::volumes", count);
  (dim == 2 ? measure_volumes<2> : measure_volumes<3>)(*this, positions, result);
  return result;
}

Vector LinearCells::volume_gradient(const Vector& positions) const {
  Vector result = uninitialized<double>("osier::immersed::volume_gradient", corner_size());
  (dim == 2 ? differentiate_volumes<2> : differentiate_volumes<3>)(*this, positions, result);
  return result;
}

Vector LinearCells::least_volume_ratios(const Vector& displacement) const {
  Vector result = uninitialized<double>("osier::immersed::volume_ratios", count);
  (dim == 2 ? measure_compression<2> : measure_compression<3>)(*this, displacement, result);
  return result;
}

Vector LinearCells::fineness(const Vector& positions, const Vector& lengths) const {
  Vector result = uninitialized<double>("osier::immersed::fineness", count);
  (dim == 2 ? measure_fineness<2> : measure_fineness<3>)(*this, positions, lengths, result);
  return result;
}

Array<Bounds> boxes_around(int dim, const Vector& positions, int group) {
  auto boxes = uninitialized<Bounds>("osier::immersed::boxes", length(positions) / (dim * group));
  for_each(
      "osier::immersed::boxes", length(boxes), KOKKOS_LAMBDA(int i) {
        Bounds box;
        for (int k = i * group; k < (i + 1) * group; ++k) {
          const double* const x = &positions(k * dim);
          box.add({{x[0], x[1], dim == 3 ? x[2] : 0}});
        }
        boxes(i) = box;
      });
  return boxes;
}

}  // namespace osier
