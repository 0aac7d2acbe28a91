#include "kernels/tensor_cell/plain_jacobian.hpp"

#include "kernels/tensor_cell/cell_loop.hpp"
#include "kernels/tensor_cell/coupled_cell.hpp"

namespace osier {

void add_plain_jacobian(const Batches& batches, Part part, const CoupledEquations& equations,
                        const Vector& x, const Vector& y) {
  with_dimensions(batches.cells.layout.dim, batches.axisymmetric, [&](auto dim, auto space) {
    const CoupledForm<decltype(dim)::value, decltype(space)::value, false> form{
        equations.fields, batches.cells, equations, Cells::all};
    apply_form("osier::coupled::jacobian", batches, part, form, x, y);
  });
}

}  // namespace osier
