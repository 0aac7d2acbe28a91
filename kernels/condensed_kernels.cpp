#include "kernels/condensed_kernels.hpp"

#include "kernels/cell/cell_loop.hpp"
#include "kernels/physics/streamline.hpp"

namespace osier {
namespace {

using Number = Pack<CycleReal>;

/// The state at one Gauss point, in the deformed frame.
template <int dim>
struct FluidPoint {
  Frame<Number, dim> frame;
  Vec<Number, dim> local;
  Tensor<Number, dim> grad_u;
  Vec<Number, dim> carrier;
  Number streamline;
};

/// The same in the undeformed frame.
template <int dim>
struct SolidPoint {
  Frame<Number, dim> frame;
  Vec<Number, dim> local;
  Tensor<Number, dim> H;
  Number pressure;
};

template <int dim>
union StoredCell {
  FluidPoint<dim> fluid[nodes_per_cell(dim)];
  SolidPoint<dim> solid[nodes_per_cell(dim)];
};

/// The viscosity and its derivative by the squared shear rate.
template <int dim>
using Viscosities = Vec<Dual<Number>, nodes_per_cell(dim)>;

/// Springs, then dampers.
template <int dim>
using Supports = Vec<Vec<Number, nodes_per_cell(dim)>, 2>;

template <int dim>
struct StorePoints {
  CondensedKernels::Data data;
  CoupledEquations equations;

  OSIER_KERNEL void operator()(int batch) const {
    const BatchedCells& cells = data.cells;
    const CellShape<CycleReal, dim> shape(cells, batch);
    CellState<CycleReal, dim> x;
    x.load(cells, batch, equations.fields, equations.state.data());
    StoredCell<dim>& stored = reinterpret_cast<StoredCell<dim>*>(data.points.data())[batch];
    if (cells.material(batch).is_fluid()) return store_fluid(batch, shape, x, stored);
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      const auto frame = make_frame(shape.jacobian(point), point.weight);
      const auto local = shape.local(point);
      stored.solid[point.index] = {frame, local, frame.gradient(point.gradient(x.d)),
                                   x.pressure(local)};
    }
  }

  OSIER_INLINE void store_fluid(int batch, const CellShape<CycleReal, dim>& shape,
                                const CellState<CycleReal, dim>& x, StoredCell<dim>& stored) const {
    const Fluid fluid = data.cells.material(batch).fluid();
    CellValues<Number, dim> mesh_velocity;
    load_rates<CycleReal, dim>(data.cells, batch, equations.rate, data.cells.layout.displacement(0),
                               mesh_velocity);
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      const int q = point.index;
      const auto frame = make_frame(shape.jacobian(point) + point.gradient(x.d), point.weight);
      const auto grad_u = frame.gradient(point.gradient(x.u));
      const auto b = x.u[q] - mesh_velocity[q];
      Dual<Number> mu{fluid.viscosity.at_rest, 0};
      if (fluid.viscosity.varies()) {
        mu = fluid.viscosity(Dual<Number>{shear_rate_squared(grad_u), 1});
        reinterpret_cast<Viscosities<dim>*>(data.viscosities.data())[batch][q] = mu;
      }
      const Streamline<Number> line(fluid.density, mu.value, b, frame.inverse_jacobian * b);
      const Number tau = equations.stabilized ? line.need() * line.time(equations.streamline_rate)
                                              : line.time(equations.inverse_step);
      stored.fluid[q] = {frame, shape.local(point), grad_u, b, fluid.density * tau};
    }
  }
};

template <int dim>
struct CondensedCell {
  using Local = CellVector<CycleReal, dim>;

  const CondensedKernels::Data& data;
  int batch;
  double streamline;

  OSIER_KERNEL void apply(Local& x, Local& y) const {
    const int support = data.support_of.size() > 0 ? data.support_of(batch) : -1;
    CellValues<Number, dim> held;
    if (support >= 0) hold(support, x, held);

    interpolate<Number, dim>(x.u);
    const Material& material = data.cells.material(batch);
    if (!material.is_fluid()) {
      material.visit_solid([&](const auto& solid) { add_solid(solid, x, y); });
    } else if (material.viscosity.varies()) {
      add_fluid<true>(material.fluid(), x, y);
    } else {
      add_fluid<false>(material.fluid(), x, y);
    }
    integrate<Number, dim>(y.u);
    if (support >= 0) y.u += held;
  }

  OSIER_INLINE const StoredCell<dim>& stored() const {
    return reinterpret_cast<const StoredCell<dim>*>(data.points.data())[batch];
  }

  OSIER_INLINE void hold(int support, const Local& x, CellValues<Number, dim>& force) const {
    const auto& by = reinterpret_cast<const Supports<dim>*>(data.supports.data())[support];
    for (int k = 0; k < nodes_per_cell(dim); ++k) {
      force[k] = (data.time_scale * by[0][k] + by[1][k]) * x.u[k];
    }
  }

  template <bool thinning>
  OSIER_INLINE void add_fluid(const Fluid& fluid, const Local& x, Local& y) const {
    const Number inverse_step = data.inverse_step;
    const Number diffusion = streamline;
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      const int q = point.index;
      const FluidPoint<dim>& at = stored().fluid[q];
      prefetch<sizeof(at)>(&at);
      const auto grad_x = at.frame.gradient(point.gradient(x.u));
      const Flow<Dual<Number>, dim> flow{
          make_dual(Vec<Number, dim>{}, inverse_step * x.u[q]), make_dual(at.carrier, x.u[q]),
          make_dual(at.grad_u, grad_x), make_dual(Number(0), x.pressure(at.local))};
      const auto dual = fluid.terms(viscosity<thinning>(fluid, q, flow), flow, Vec<Number, dim>{});
      Terms<Number, dim> terms{outcome(dual.force), outcome(dual.stress)};
      terms.stress += outer((diffusion * at.streamline) * (grad_x * at.carrier), at.carrier);
      y.test(point, at.frame.pull_back(terms));
      y.test(at.local, at.frame.volume * Fluid::constraint(grad_x));
    }
  }

  template <bool thinning>
  OSIER_INLINE auto viscosity(const Fluid& fluid, int q,
                              const Flow<Dual<Number>, dim>& flow) const {
    if constexpr (thinning) {
      const auto mu = reinterpret_cast<const Viscosities<dim>*>(data.viscosities.data())[batch][q];
      return Dual<Number>{mu.value, mu.slope * shear_rate_squared(flow.grad_u).slope};
    } else {
      return fluid.viscosity.at_rest;
    }
  }

  template <class Law>
  OSIER_INLINE void add_solid(const Solid<Law>& solid, const Local& x, Local& y) const {
    const Number time_scale = data.time_scale;
    const Number inverse_step = data.inverse_step;
    const Number weight = solid_constraint_factor(data.inverse_step);
    for (const auto& point : gauss_points<CycleReal, dim>()) {
      const SolidPoint<dim>& at = stored().solid[point.index];
      prefetch<sizeof(at)>(&at);
      const auto rate = make_dual(Vec<Number, dim>{}, inverse_step * x.u[point.index]);
      const auto H = make_dual(at.H, at.frame.gradient(time_scale * point.gradient(x.u)));
      const auto p = make_dual(at.pressure, x.pressure(at.local));
      y.test(point, at.frame.pull_back(solid.terms(rate, H, p, Vec<Number, dim>{})));
      if (!solid.incompressible) continue;
      y.test(at.local, weight * at.frame.volume * outcome(solid.constraint(H)));
    }
  }
};

template <int dimension>
struct CondensedForm {
  using Real = CycleReal;
  static constexpr int dim = dimension;
  static constexpr Fields fields = Fields::flow;

  BatchedCells cells;
  CondensedKernels::Data data;
  double streamline;

  KOKKOS_FUNCTION bool covers(int /*batch*/) const { return true; }
  KOKKOS_FUNCTION CondensedCell<dim> on(int batch) const { return {data, batch, streamline}; }
};

template <class Body>
void with_form(const CondensedKernels::Data& data, double streamline, const Body& body) {
  with_dimension(data.cells.layout.dim, [&](auto dim) {
    body(CondensedForm<decltype(dim)::value>{data.cells, data, streamline});
  });
}

}  // namespace

CondensedKernels::CondensedKernels(const Batches& batches,
                                   const std::vector<NodalSupport>& supports)
    : batches_(batches) {
  data_.cells = batches.cells;
  const bool thinning = to_host(batches.cells.materials).front().viscosity.varies();
  with_dimension(batches.cells.layout.dim, [&](auto dimension) {
    constexpr int dim = decltype(dimension)::value;
    const size_t count = batches.size();
    data_.points = uninitialized<CycleReal>("osier::condensed::points",
                                            count * sizeof(StoredCell<dim>) / sizeof(CycleReal));
    if (!thinning) return;
    data_.viscosities = uninitialized<CycleReal>(
        "osier::condensed::viscosities", count * sizeof(Viscosities<dim>) / sizeof(CycleReal));
  });
  if (!supports.empty()) store_supports(supports);
}

void CondensedKernels::store_supports(const std::vector<NodalSupport>& supports) {
  const size_t width = batches_.width;
  const size_t per_kind = width * nodes_per_cell(data_.cells.layout.dim);
  std::vector<int> support_of(batches_.size(), -1);
  std::vector<CycleReal> values;
  for (const NodalSupport& support : supports) {
    const int batch = batches_.batch_of(support.cell);
    if (support_of[batch] < 0) {
      support_of[batch] = static_cast<int>(values.size() / (2 * per_kind));
      values.resize(values.size() + 2 * per_kind);
    }
    const size_t lane = support.cell - batches_.list[batch].first_cell;
    const size_t entry = 2 * per_kind * support_of[batch] + width * support.node + lane;
    values[entry] += static_cast<CycleReal>(support.spring);
    values[entry + per_kind] += static_cast<CycleReal>(support.damper);
  }
  data_.support_of = to_device("osier::condensed::support_of", support_of);
  data_.supports = to_device("osier::condensed::supports", values);
}

void CondensedKernels::linearize(const CoupledEquations& equations, double time_scale) {
  data_.time_scale = time_scale;
  data_.inverse_step = equations.inverse_step;
  with_dimension(data_.cells.layout.dim, [&](auto dim) {
    for_each("osier::condensed::linearize", batches_.size(),
             StorePoints<decltype(dim)::value>{data_, equations});
  });
}

void CondensedKernels::add_product(double streamline, const CycleVector& x,
                                   const CycleVector& y) const {
  with_form(data_, streamline,
            [&](const auto& form) { apply_form("osier::condensed::apply", batches_, form, x, y); });
}

void CondensedKernels::matrices(double streamline, const Constraints& constraints,
                                const Array<int>& which, const CycleVector& out) const {
  with_form(data_, streamline, [&](const auto& form) {
    form_matrices("osier::condensed::matrices", form, which, out, constraints);
  });
}

}  // namespace osier
