#include "core/mesh/cell_map.hpp"
#include "kernels/tensor_cell/cell_loop.hpp"
#include "kernels/tensor_cell/coupled_cell.hpp"

namespace osier {
namespace {

template <class Form>
struct AddResidual : Form {
  template <class Worker>
  OSIER_INLINE void add_to(const Worker& worker, typename Form::Storage& storage,
                           typename Worker::Sums& y) const {
    this->on(worker, storage).add_residual(y);
  }
};

using Smallest = Kokkos::MinLoc<double, int>;

template <int dim, int space>
struct FindCompressed {
  BatchedCells cells;
  CoupledEquations equations;

  KOKKOS_FUNCTION void operator()(int batch, Smallest::value_type& smallest) const {
    if (!cells.material(batch).may_invert()) return;
    // Once a Newton step, so a thread to a batch will do on a GPU too.
    const CellWorker<Serial, double, dim> worker({}, cells, batch);
    CellShape<double, dim, space> shape;
    shape.load(worker);
    CellState<double, dim, space> state;
    state.load(worker, equations.fields, equations.end.data());
    for (const auto& point : gauss_points<double, dim>()) {
      const auto dX = shape.jacobian(point);
      const auto ratio = determinant(dX + gradient_in<space>(point, state.d)) / determinant(dX);
      for (int lane = 0; lane < lanes<double>; ++lane) {
        if (ratio[lane] < smallest.val) {
          smallest.val = ratio[lane];
          smallest.loc = cells.batches(batch).cell(lane);
        }
      }
    }
  }
};

}  // namespace

void TensorCells::add_residual(const CoupledEquations& equations, Cells which,
                               const Vector& residual) const {
  with_coupled_form(batches, equations, which, [&](auto form) {
    for (const Part part : all_parts) {
      sum_over_batches("osier::coupled::residual", batches, part, AddResidual<decltype(form)>{form},
                       residual);
    }
  });
}

WorstCell TensorCells::most_compressed(const CoupledEquations& equations) const {
  Smallest::value_type smallest{};
  with_dimensions(batches.cells.layout.dim, batches.axisymmetric, [&](auto dim, auto space) {
    Kokkos::parallel_reduce(
        "osier::coupled::compression", batches.owned,
        FindCompressed<decltype(dim)::value, decltype(space)::value>{batches.cells, equations},
        Smallest(smallest));
  });
  return {smallest.val, smallest.loc};
}

std::vector<double> TensorCells::sample_gravity(const BodyForce& gravity) const {
  const size_t width = batches.width;
  const size_t per_batch = width * mesh_.dim * nodes_per_cell(mesh_.dim);
  std::vector<double> values(batches.owned * per_batch);
  for (int i = 0; i < batches.owned; ++i) {
    const Batch& batch = batches.list[i];
    for (int lane = 0; lane < batch.cells; ++lane) {
      const CellMap map(mesh_, batch.cell(lane));
      size_t entry = i * per_batch + lane;
      for (const Shapes& shapes : shapes_at_gauss_points(mesh_.dim)) {
        const Point value = gravity(batch.material, map.value(shapes));
        for (int axis = 0; axis < mesh_.dim; ++axis, entry += width) values[entry] = value[axis];
      }
    }
  }
  return values;
}

}  // namespace osier
