#pragma once

#include "core/constraints.hpp"
#include "kernels/cell/cell_vector.hpp"

// The two uses of a linear form on cells: its action and its cell matrices. A form has
//   Real, dim, fields, cells    its precision, dimension, Fields and BatchedCells
//   covers(batch)               whether it acts on a batch
//   on(batch)                   an object whose apply(x, y) adds A x to the CellVector y,
//                               and may overwrite x

namespace osier {

/// Adds up what `work.add_to(batch, y)` adds to a zero CellVector, where `work.covers(batch)`.
template <class Work, class Real, int dim>
struct SumOverBatches {
  using Local = CellVector<Real, dim>;

  Work work;
  BatchedCells cells;
  Fields fields;
  Local* kept;
  Array<Real> y;

  KOKKOS_FUNCTION void compute(int batch, int seam) const {
    if (!work.covers(batch)) return;
    Local own;
    Local& sums = seam < 0 ? own : kept[seam];
    sums.clear(fields);
    work.add_to(batch, sums);
    if (seam < 0) BatchAccess<Real, dim>(cells, batch).add(fields, sums, y.data());
  }

  KOKKOS_FUNCTION void add_kept(int batch, int seam) const {
    if (work.covers(batch)) BatchAccess<Real, dim>(cells, batch).add(fields, kept[seam], y.data());
  }
};

template <int dim, class Work, class Real>
void sum_over_batches(const char* label, const Batches& batches, Fields fields, const Work& work,
                      const Array<Real>& y) {
  auto* const kept = reinterpret_cast<CellVector<Real, dim>*>(batches.kept.data());
  batches.schedule.run_split(label,
                             SumOverBatches<Work, Real, dim>{work, batches.cells, fields, kept, y});
}

template <class Form>
struct ApplyForm {
  using Real = typename Form::Real;

  Form form;
  Array<Real> x;

  KOKKOS_FUNCTION bool covers(int batch) const { return form.covers(batch); }

  KOKKOS_FUNCTION void add_to(int batch, CellVector<Real, Form::dim>& y) const {
    CellVector<Real, Form::dim> in;
    BatchAccess<Real, Form::dim>(form.cells, batch).read(form.fields, x.data(), in);
    form.on(batch).apply(in, y);
  }
};

/// y += A x over the owned cells.
template <class Form, class Real>
void apply_form(const char* label, const Batches& batches, const Form& form, const Array<Real>& x,
                const Array<Real>& y) {
  sum_over_batches<Form::dim>(label, batches, form.fields, ApplyForm<Form>{form, x}, y);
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
    if (batch < 0) return;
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
      write_by_lane(&out[0], n, first + column * n, size);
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
/// A negative batch leaves its place as it is.
template <class Form, class Real>
void form_matrices(const char* label, const Form& form, const Array<int>& batches,
                   const Array<Real>& matrices, const Constraints& constraints = {}) {
  for_each_task(label, length(batches), FormMatrices<Form>{form, batches, matrices, constraints});
}

}  // namespace osier
