#include "kernels/tensor_cell/cell_loop.hpp"
#include "kernels/tensor_cell/cell_matrices.hpp"
#include "kernels/tensor_cell/coupled_cell.hpp"
#include "kernels/tensor_cell/plain_jacobian.hpp"

namespace osier {

void TensorCells::add_jacobian(Part part, const CoupledEquations& equations, const Vector& x,
                               const Vector& y) const {
  if (batches.has_plain) add_plain_jacobian(batches, part, equations, x, y);
  if (!batches.has_general) return;
  with_dimensions(batches.cells.layout.dim, batches.axisymmetric, [&](auto dim, auto space) {
    const CoupledForm<decltype(dim)::value, decltype(space)::value, true> form{
        equations.fields, batches.cells, equations, Cells::all};
    apply_form("osier::coupled::jacobian", batches, part, form, x, y);
  });
}

void TensorCells::for_each_matrix(const CoupledEquations& equations,
                                  const std::function<void(int, double*)>& use) const {
  const auto compute = [&](const Array<int>& which, const Vector& matrices) {
    with_coupled_form(batches, equations, Cells::all, [&](const auto& form) {
      form_matrices("osier::coupled::matrices", form, which, matrices);
    });
  };
  for_each_cell_matrix<double>(batches, batches.owned, equations.fields, compute, use);
}

}  // namespace osier
