#include "kernels/cell/cell_loop.hpp"
#include "kernels/cell/coupled_cell.hpp"

namespace osier {
namespace {

template <int dim>
struct AddResidual {
  BatchedCells cells;
  CoupledEquations equations;
  Cells which;

  KOKKOS_FUNCTION bool covers(int batch) const {
    return which == Cells::all || cells.material(batch).is_fluid();
  }
  KOKKOS_FUNCTION void add_to(int batch, CellVector<double, dim>& y) const {
    CoupledCell<dim>(cells, equations, batch).add_residual(y);
  }
};

using Smallest = Kokkos::MinLoc<double, int>;

template <int dim>
struct FindCompressed {
  BatchedCells cells;
  CoupledEquations equations;

  KOKKOS_FUNCTION void operator()(int batch, Smallest::value_type& smallest) const {
    bool finite_strain = true;
    cells.material(batch).visit_solid(
        [&](const auto& solid) { finite_strain = solid.finite_strain; });
    if (!finite_strain) return;
    const CellShape<double, dim> shape(cells, batch);
    CellState<double, dim> state;
    state.load(cells, batch, equations.fields, equations.end.data());
    for (const auto& point : gauss_points<double, dim>()) {
      const auto dX = shape.jacobian(point);
      const auto ratio = determinant(dX + point.gradient(state.d)) / determinant(dX);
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

void add_cell_residual(const Batches& batches, const CoupledEquations& equations, Cells which,
                       const Vector& residual) {
  with_dimension(batches.cells.layout.dim, [&](auto dimension) {
    constexpr int dim = decltype(dimension)::value;
    sum_over_batches<dim>("osier::coupled::residual", batches, equations.fields,
                          AddResidual<dim>{batches.cells, equations, which}, residual);
  });
}

WorstCell most_compressed_cell(const Batches& batches, const CoupledEquations& equations) {
  Smallest::value_type smallest{};
  with_dimension(batches.cells.layout.dim, [&](auto dim) {
    Kokkos::parallel_reduce("osier::coupled::compression", batches.owned,
                            FindCompressed<decltype(dim)::value>{batches.cells, equations},
                            Smallest(smallest));
  });
  return {smallest.val, smallest.loc};
}

}  // namespace osier
