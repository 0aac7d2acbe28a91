#include "kernels/cell/cell_loop.hpp"
#include "kernels/cell/coupled_cell.hpp"

namespace osier {
namespace {

template <int dimension>
struct JacobianForm {
  using Real = double;
  static constexpr int dim = dimension;

  Fields fields;
  BatchedCells cells;
  CoupledEquations equations;

  KOKKOS_FUNCTION bool covers(int /*batch*/) const { return true; }
  KOKKOS_FUNCTION CoupledCell<dim> on(int batch) const { return {cells, equations, batch}; }
};

template <class Body>
void with_form(const Batches& batches, const CoupledEquations& equations, const Body& body) {
  with_dimension(batches.cells.layout.dim, [&](auto dim) {
    body(JacobianForm<decltype(dim)::value>{equations.fields, batches.cells, equations});
  });
}

}  // namespace

void add_cell_jacobian(const Batches& batches, const CoupledEquations& equations, const Vector& x,
                       const Vector& y) {
  with_form(batches, equations,
            [&](const auto& form) { apply_form("osier::coupled::jacobian", batches, form, x, y); });
}

void cell_jacobian_matrices(const Batches& batches, const CoupledEquations& equations,
                            const Array<int>& which, const Vector& matrices) {
  with_form(batches, equations, [&](const auto& form) {
    form_matrices("osier::coupled::matrices", form, which, matrices);
  });
}

}  // namespace osier
