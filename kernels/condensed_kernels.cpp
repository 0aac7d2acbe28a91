#include "kernels/condensed_kernels.hpp"

#include "kernels/cell/cell_loop.hpp"

namespace osier {
namespace {

using Number = Pack<CycleReal>;

/// The state at one Gauss point. The frame is the deformed one in the fluid, where `gradient` is
/// the velocity's, and the undeformed one in the solid, where it is the displacement's.
template <int dim>
struct StoredPoint {
  Frame<Number, dim> frame;
  Tensor<Number, dim> gradient;
  Vec<Number, dim> local;
  Vec<Number, dim> velocity;
  Number streamline;
  Number pressure;
};

template <int dim>
using StoredCell = Vec<StoredPoint<dim>, nodes_per_cell(dim)>;

template <int dim>
struct StorePoints {
  BatchedCells cells;
  Fields fields;
  Vector state;
  StoredCell<dim>* stored;

  OSIER_KERNEL void operator()(int batch) const {
    const Material& material = cells.material(batch);
    const CellShape<CycleReal, dim> shape(cells, batch);
    const CellState<CycleReal, dim> x(cells, batch, fields, state.data());
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      StoredPoint<dim>& at = stored[batch][point.index];
      at.local = shape.local(point);
      if (material.is_fluid()) {
        at.frame = make_frame(shape.jacobian(point) + point.gradient(x.d), point.weight);
        at.gradient = at.frame.gradient(point.gradient(x.u));
        at.velocity = x.u[point.index];
        at.streamline = material.fluid().streamline_coefficient(
            at.velocity, at.frame.inverse_jacobian * at.velocity);
      } else {
        at.frame = make_frame(shape.jacobian(point), point.weight);
        at.gradient = at.frame.gradient(point.gradient(x.d));
        at.pressure = x.pressure(at.local);
      }
    }
  }
};

template <int dim>
struct CondensedCell {
  using Local = CellVector<CycleReal, dim>;

  const Material& material;
  const StoredCell<dim>& stored;
  double time_scale;
  double streamline;

  OSIER_KERNEL void apply(Local& x, Local& y) const {
    interpolate<Number, dim>(x.u);
    if (material.is_fluid()) {
      add_fluid(x, y);
    } else {
      material.visit_solid([&](const auto& solid) { add_solid(solid, x, y); });
    }
    integrate<Number, dim>(y.u);
  }

  OSIER_INLINE void add_fluid(const Local& x, Local& y) const {
    const Fluid fluid = material.fluid();
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      const StoredPoint<dim>& at = stored[point.index];
      const auto grad_x = at.frame.gradient(point.gradient(x.u));
      const auto dual =
          fluid.terms(make_dual(at.velocity, x.u[point.index]), make_dual(at.gradient, grad_x),
                      make_dual(Number(0), x.pressure(at.local)), Vec<Number, dim>{});
      Terms<Number, dim> terms{outcome(dual.force), outcome(dual.stress), outcome(dual.constraint)};
      terms.stress += outer((streamline * at.streamline) * (grad_x * at.velocity), at.velocity);
      y.test(point, at.local, at.frame.pull_back(terms));
    }
  }

  template <class Law>
  OSIER_INLINE void add_solid(const Solid<Law>& solid, const Local& x, Local& y) const {
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      const StoredPoint<dim>& at = stored[point.index];
      const auto H = make_dual(at.gradient, at.frame.gradient(time_scale * point.gradient(x.u)));
      const auto p = make_dual(at.pressure, x.pressure(at.local));
      y.test(point, at.local, at.frame.pull_back(solid.terms(H, p, Vec<Number, dim>{})));
    }
  }
};

template <int dimension>
struct CondensedForm {
  using Real = CycleReal;
  static constexpr int dim = dimension;
  static constexpr Fields fields = Fields::flow;

  BatchedCells cells;
  const StoredCell<dim>* stored;
  double time_scale;
  double streamline;

  KOKKOS_FUNCTION bool covers(int /*batch*/) const { return true; }
  KOKKOS_FUNCTION CondensedCell<dim> on(int batch) const {
    return {cells.material(batch), stored[batch], time_scale, streamline};
  }
};

template <class Body>
void with_form(const BatchedCells& cells, const CycleVector& points, double time_scale,
               double streamline, const Body& body) {
  with_dimension(cells.layout.dim, [&](auto dimension) {
    constexpr int dim = decltype(dimension)::value;
    body(CondensedForm<dim>{cells, reinterpret_cast<const StoredCell<dim>*>(points.data()),
                            time_scale, streamline});
  });
}

}  // namespace

CondensedKernels::CondensedKernels(const Batches& batches) : batches_(batches) {
  const size_t bytes =
      batches.cells.layout.dim == 2 ? sizeof(StoredCell<2>) : sizeof(StoredCell<3>);
  points_ = uninitialized<CycleReal>("osier::condensed::points",
                                     batches.size() * bytes / sizeof(CycleReal));
}

void CondensedKernels::linearize(Fields fields, const Vector& state, double time_scale) {
  time_scale_ = time_scale;
  with_dimension(batches_.cells.layout.dim, [&](auto dimension) {
    constexpr int dim = decltype(dimension)::value;
    for_each("osier::condensed::linearize", batches_.size(),
             StorePoints<dim>{batches_.cells, fields, state,
                              reinterpret_cast<StoredCell<dim>*>(points_.data())});
  });
}

void CondensedKernels::add_product(double streamline, const CycleVector& x,
                                   const CycleVector& y) const {
  with_form(batches_.cells, points_, time_scale_, streamline,
            [&](const auto& form) { apply_form("osier::condensed::apply", batches_, form, x, y); });
}

void CondensedKernels::matrices(double streamline, const Constraints& constraints,
                                const Array<int>& which, const CycleVector& out) const {
  with_form(batches_.cells, points_, time_scale_, streamline, [&](const auto& form) {
    form_matrices("osier::condensed::matrices", form, which, out, constraints);
  });
}

}  // namespace osier
