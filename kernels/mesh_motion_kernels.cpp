#include "kernels/mesh_motion_kernels.hpp"

#include "kernels/cell/cell_loop.hpp"

namespace osier {
namespace {

using Number = Pack<CycleReal>;

template <int dim>
using Frames = Vec<Tensor<Number, dim>, nodes_per_cell(dim)>;

template <int dim>
struct MeshMotionCell {
  const MeshMotion& motion;
  const Frames<dim>& frames;

  OSIER_KERNEL void apply(CellVector<CycleReal, dim>& x, CellVector<CycleReal, dim>& y) const {
    interpolate<Number, dim>(x.u);
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      prefetch<sizeof(frames[0])>(&frames[point.index]);
      point.test(motion.flux(frames[point.index], point.gradient(x.u)), y.u);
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
  MeshMotion motion;
  Frames<dim>* frames;

  KOKKOS_FUNCTION bool covers(int batch) const { return cells.material(batch).is_fluid(); }
  KOKKOS_FUNCTION MeshMotionCell<dim> on(int batch) const { return {motion, frames[batch]}; }
};

template <class Form>
struct StoreFrames {
  Form form;
  Array<float> stiffness_roots;

  KOKKOS_FUNCTION void operator()(int batch) const {
    if (!form.covers(batch)) return;
    const CellShape<CycleReal, Form::dim> shape(form.cells, batch);
    const Number root = form.cells.template gather<CycleReal>(batch, stiffness_roots);
    for (const auto& point : gauss_points<CycleReal, Form::dim>()) {
      form.frames[batch][point.index] =
          MeshMotion::frame(root, shape.jacobian(point), point.weight);
    }
  }
};

template <class Form>
struct ScalarMatrices {
  static constexpr int dim = Form::dim;
  static constexpr int n = nodes_per_cell(dim);
  static constexpr int width = lanes<CycleReal>;

  Form form;
  Constraints constraints;
  Array<int> batches;
  CycleVector matrices;

  KOKKOS_FUNCTION void operator()(int i) const {
    const int batch = batches(i);
    if (batch < 0) return;
    const Vec<Number, n> freedom = free_directions(batch);
    Number matrix[n * n];
    CellVector<CycleReal, dim> in;
    CellVector<CycleReal, dim> out;
    // The components do not couple, so one product yields a column for each of them.
    for (int first = 0; first < n; first += dim) {
      const int count = n - first < dim ? n - first : dim;
      in.clear(Form::fields);
      out.clear(Form::fields);
      for (int k = 0; k < count; ++k) in.u[first + k][k] = 1.0;
      form.on(batch).apply(in, out);
      for (int k = 0, column = first; k < count; ++k, ++column) {
        for (int row = 0; row < n; ++row) {
          const Number alike = 0.5 - abs(freedom[row] - freedom[column]);
          matrix[column * n + row] = where_positive(alike * freedom[row], out.u[row][k]);
        }
        matrix[column * (n + 1)] = out.u[column][k];
      }
    }
    write_by_lane(matrix, n * n, &matrices(static_cast<size_t>(i) * width * n * n), size_t{n} * n);
  }

  KOKKOS_FUNCTION Vec<Number, n> free_directions(int batch) const {
    const BatchAccess<CycleReal, dim> access(form.cells, batch);
    Vec<Number, n> counts;
    for (int k = 0; k < n; ++k) {
      for (int lane = 0; lane < width; ++lane) {
        const int index = constraints.index(access.node(k, lane));
        counts[k][lane] =
            index < 0 ? 3 : static_cast<CycleReal>(lround(trace(constraints.projectors(index))));
      }
    }
    return counts;
  }
};

template <class Body>
void with_form(const Batches& batches, const MeshMotion& motion, const CycleVector& frames,
               const Body& body) {
  with_dimension(batches.cells.layout.dim, [&](auto dimension) {
    constexpr int dim = decltype(dimension)::value;
    body(MeshMotionForm<dim>{batches.cells, motion, reinterpret_cast<Frames<dim>*>(frames.data())});
  });
}

}  // namespace

MeshMotionKernels::MeshMotionKernels(const Batches& batches, const MeshMotion& motion,
                                     const Array<float>& stiffness_roots)
    : batches_(batches), motion_(motion) {
  const size_t bytes = batches.cells.layout.dim == 2 ? sizeof(Frames<2>) : sizeof(Frames<3>);
  frames_ =
      zeros<CycleReal>("osier::mesh_motion::frames", batches.size() * bytes / sizeof(CycleReal));
  with_form(batches_, motion_, frames_, [&](auto form) {
    for_each("osier::mesh_motion::frames", batches.size(),
             StoreFrames<decltype(form)>{form, stiffness_roots});
  });
}

void MeshMotionKernels::add_product(const CycleVector& x, const CycleVector& y) const {
  with_form(batches_, motion_, frames_, [&](const auto& form) {
    apply_form("osier::mesh_motion::apply", batches_, form, x, y);
  });
}

void MeshMotionKernels::scalar_matrices(const Constraints& constraints, const Array<int>& which,
                                        const CycleVector& out) const {
  with_form(batches_, motion_, frames_, [&](auto form) {
    form.motion.elastic = false;
    for_each_task("osier::mesh_motion::scalar_matrices", length(which),
                  ScalarMatrices<decltype(form)>{form, constraints, which, out});
  });
}

void MeshMotionKernels::matrices(const Constraints& constraints, const Array<int>& which,
                                 const CycleVector& out) const {
  with_form(batches_, motion_, frames_, [&](const auto& form) {
    form_matrices("osier::mesh_motion::matrices", form, which, out, constraints);
  });
}

}  // namespace osier
