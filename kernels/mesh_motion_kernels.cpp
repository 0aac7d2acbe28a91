#include "kernels/mesh_motion_kernels.hpp"

#include "kernels/cell/cell_loop.hpp"

namespace osier {
namespace {

using Number = Pack<CycleReal>;

template <int dim>
using Metrics = Vec<Tensor<Number, dim>, nodes_per_cell(dim)>;

template <int dim>
struct MeshMotionCell {
  const Metrics<dim>& metrics;

  OSIER_KERNEL void apply(CellVector<CycleReal, dim>& x, CellVector<CycleReal, dim>& y) const {
    interpolate<Number, dim>(x.u);
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      point.test(point.gradient(x.u) * metrics[point.index], y.u);
    }
    integrate<Number, dim>(y.u);
  }
};

template <int dimension>
struct MeshMotionForm {
  using Real = CycleReal;
  static constexpr int dim = dimension;
  static constexpr Fields fields = Fields::nodal;

  BatchedCells cells;
  Metrics<dim>* metrics;

  KOKKOS_FUNCTION bool covers(int batch) const { return cells.material(batch).is_fluid(); }
  KOKKOS_FUNCTION MeshMotionCell<dim> on(int batch) const { return {metrics[batch]}; }
};

template <class Form>
struct StoreMetrics {
  Form form;
  MeshMotion motion;

  KOKKOS_FUNCTION void operator()(int batch) const {
    if (!form.covers(batch)) return;
    const CellShape<CycleReal, Form::dim> shape(form.cells, batch);
    for (const auto& point : gauss_points<CycleReal, Form::dim>()) {
      form.metrics[batch][point.index] = motion.metric(shape.jacobian(point), point.weight);
    }
  }
};

template <class Form>
struct AddDiagonal {
  static constexpr int dim = Form::dim;

  Form form;
  CycleVector y;

  KOKKOS_FUNCTION void operator()(int batch) const {
    if (!form.covers(batch)) return;
    CellValues<Number, dim> diagonal;
    CellVector<CycleReal, dim> in;
    CellVector<CycleReal, dim> out;
    for (int k = 0; k < nodes_per_cell(dim); ++k) {
      in.clear(Form::fields);
      out.clear(Form::fields);
      // The components do not couple, so one product probes them all.
      for (int i = 0; i < dim; ++i) in.u[k][i] = 1.0;
      form.on(batch).apply(in, out);
      diagonal[k] = out.u[k];
    }
    BatchAccess<CycleReal, dim>(form.cells, batch).add_nodal(diagonal, y.data());
  }
};

template <class Body>
void with_form(const Batches& batches, const CycleVector& metrics, const Body& body) {
  with_dimension(batches.cells.layout.dim, [&](auto dimension) {
    constexpr int dim = decltype(dimension)::value;
    body(MeshMotionForm<dim>{batches.cells, reinterpret_cast<Metrics<dim>*>(metrics.data())});
  });
}

}  // namespace

MeshMotionKernels::MeshMotionKernels(const Batches& batches, const MeshMotion& motion)
    : batches_(batches) {
  const size_t bytes = batches.cells.layout.dim == 2 ? sizeof(Metrics<2>) : sizeof(Metrics<3>);
  metrics_ = CycleVector("osier::mesh_motion::metrics", batches.owned * bytes / sizeof(CycleReal));
  with_form(batches_, metrics_, [&](auto form) {
    for_each("osier::mesh_motion::metrics", batches.owned,
             StoreMetrics<decltype(form)>{form, motion});
  });
}

void MeshMotionKernels::add_product(const CycleVector& x, const CycleVector& y) const {
  with_form(batches_, metrics_, [&](const auto& form) {
    apply_form("osier::mesh_motion::apply", batches_, form, x, y);
  });
}

void MeshMotionKernels::add_diagonal(const CycleVector& y) const {
  with_form(batches_, metrics_, [&](auto form) {
    batches_.schedule.run("osier::mesh_motion::diagonal", AddDiagonal<decltype(form)>{form, y});
  });
}

void MeshMotionKernels::matrices(const Constraints& constraints, const Array<int>& which,
                                 const CycleVector& out) const {
  with_form(batches_, metrics_, [&](const auto& form) {
    form_matrices("osier::mesh_motion::matrices", form, which, out, constraints);
  });
}

}  // namespace osier
