#pragma once

#include "core/constraints.hpp"
#include "kernels/cell/cell_vector.hpp"

// The two uses of a linear form on cells: its action and its cell matrices. A form has
//   Real, dim, fields, cells    its precision, dimension, Fields and BatchedCells
//   covers(batch)               whether it acts on a batch
//   on(batch)                   an object whose apply(x, y) adds A x to the CellVector y,
//                               and may overwrite x

namespace osier {

template <class Form>
struct ApplyForm {
  using Real = typename Form::Real;

  Form form;
  Array<Real> x;
  Array<Real> y;

  KOKKOS_FUNCTION void operator()(int batch) const {
    if (!form.covers(batch)) return;
    const BatchAccess<Real, Form::dim> access(form.cells, batch);
    CellVector<Real, Form::dim> in;
    CellVector<Real, Form::dim> out;
    access.read(form.fields, x.data(), in);
    out.clear(form.fields);
    form.on(batch).apply(in, out);
    access.add(form.fields, out, y.data());
  }
};

/// y += A x over the owned cells.
template <class Form, class Real>
void apply_form(const char* label, const Batches& batches, const Form& form, const Array<Real>& x,
                const Array<Real>& y) {
  batches.schedule.run(label, ApplyForm<Form>{form, x, y});
}

template <class Form>
struct FormMatrices {
  using Real = typename Form::Real;
  static constexpr int dim = Form::dim;

  Form form;
  Array<int> batches;
  Array<Real> matrices;
  /// Applied to the first vector field, unless empty.
  Constraints constraints;

  KOKKOS_FUNCTION void operator()(int i) const {
    const int batch = batches(i);
    const int n = cell_layout(dim).size(form.fields);
    const size_t size = static_cast<size_t>(n) * n;
    Real* const first = &matrices(i * size * lanes<Real>);
    const auto cell = form.on(batch);
    CellVector<Real, dim> in;
    CellVector<Real, dim> out;
    for (int column = 0; column < n; ++column) {
      in.clear(form.fields);
      out.clear(form.fields);
      in[column] = 1.0;
      cell.apply(in, out);
      for (int lane = 0; lane < lanes<Real>; ++lane) {
        Real* const target = first + lane * size + column * n;
        for (int row = 0; row < n; ++row) target[row] = out[row][lane];
      }
    }
    if (constraints.nodes.size() == 0) return;
    const BatchAccess<Real, dim> access(form.cells, batch);
    for (int lane = 0; lane < lanes<Real>; ++lane) {
      for (int k = 0; k < nodes_per_cell(dim); ++k) {
        const int index = constraints.index(access.node(k, lane));
        if (index < 0) continue;
        constrain_matrix(constraints.projectors(index), dim, first + lane * size, n, k * dim);
      }
    }
  }
};

/// Writes the matrix of each lane of the listed batches, column by column, one after the other.
template <class Form, class Real>
void form_matrices(const char* label, const Form& form, const Array<int>& batches,
                   const Array<Real>& matrices, const Constraints& constraints = {}) {
  for_each(label, length(batches), FormMatrices<Form>{form, batches, matrices, constraints});
}

}  // namespace osier
