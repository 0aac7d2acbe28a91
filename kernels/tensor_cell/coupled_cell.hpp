#pragma once

#include "kernels/physics/supg.hpp"
#include "kernels/tensor_cell/cell_state.hpp"
#include "kernels/tensor_cell/coupled_kernels.hpp"

namespace osier {

/// The unknowns at one Gauss point, with gradients on the reference cell.
template <class Number, int dim, int space>
struct PointValues {
  /// The velocity relative to the mesh.
  Vec<Number, space> carrier;
  Vec<Number, space> u_rate;
  Tensor<Number, space> du;
  Tensor<Number, space> dd;
  Number p;
  /// What the mesh motion, which is linear, is applied to.
  Tensor<Pack<double>, dim> mesh_gradient;
};

/// The stress at the Gauss points defines a Q2 field, whose divergence stands for its own.
template <class Number, int dim>
struct StressField {
  CellValues<Number, dim> rows[dim];
  Vec<Number, nodes_per_cell(dim)> viscosity;
};

/// What the coupled weak form keeps of a batch.
template <int dim, int space>
struct CoupledStorage {
  using Number = Pack<double>;
  CellShape<double, dim, space> shape;
  CellState<double, dim, space> stage;
  CellState<double, dim, space> end;
  CellValues<Number, dim> u_rate;
  CellValues<Number, dim> d_rate;
  Vec<Number, dim> at_rest;
  union {
    StressField<Number, dim> stress;
    StressField<Dual<Number>, dim> dual_stress;
  };
};

/// The coupled weak form on one batch. The residual and its derivative are the same code, given
/// plain numbers or dual ones.
template <class Worker, int space, bool general>
class CoupledCell {
 public:
  static constexpr int dim = Worker::dim;
  using Number = Pack<double>;
  using Local = CellVector<double, dim>;
  using Sums = typename Worker::Sums;
  using Gauss = GaussPoint<double, dim>;

  OSIER_INLINE CoupledCell(const Worker& worker, const CoupledEquations& equations,
                           CoupledStorage<dim, space>& storage)
      : worker_(worker),
        equations_(equations),
        kept_(storage),
        is_weighed_(moves() && worker.material().is_fluid() && equations.gravity.size() > 0),
        mesh_stiffness_root_(
            worker.cells.template gather<double>(worker.index, equations.mesh_stiffness_roots)) {
    worker.team.share(dim, [&](int i) { storage.at_rest[i] = 0.0; });
    storage.shape.load(worker);
    storage.stage.load(worker, equations.fields, equations.state.data());
    if (equations.stage < 1) storage.end.load(worker, equations.fields, equations.end.data());
    if (is_steady()) return;
    load_rates(worker, equations.rate, 0, storage.u_rate);
    load_rates(worker, equations.rate, worker.cells.layout.displacement(0), storage.d_rate);
  }

  OSIER_KERNEL void add_residual(Sums& y) const {
    const auto plain = [&](const Local& state, const Gauss& point) { return sample(state, point); };
    add_weak_form(plain, equations_.stage, kept_.stress, y);
  }

  /// y = J x
  OSIER_KERNEL void apply(Local& x, Sums& y) const {
    worker_.interpolate(x.u);
    if (moves()) {
      worker_.interpolate(x.d);
    } else {
      worker_.clear(x.d);
    }
    const bool is_lagged = equations_.semi_implicit && worker_.material().is_fluid();
    const double carrying = is_lagged ? 0 : convection();
    const double moving = is_lagged || worker_.material().ignores_displacement() ? 0 : 1;
    const auto perturbed = [&](const Local& state, const Gauss& point) {
      const auto at = sample(state, point);
      const auto& u = x.u[point.index];
      const auto dd = gradient_in<space>(point, x.d);
      return PointValues<Dual<Number>, dim, space>{
          make_dual(at.carrier, resized<space>(carrying * u - (moving * equations_.inverse_step) *
                                                                  x.d[point.index])),
          make_dual(at.u_rate, resized<space>(equations_.inverse_step * u)),
          make_dual(at.du, gradient_in<space>(point, x.u)),
          make_dual(at.dd, moving * dd),
          make_dual(at.p, pressure(x, point, moving)),
          resized<dim>(dd)};
    };
    // The end of the step moves 1 / stage times as far as the stage, which cancels the weight.
    add_weak_form(perturbed, 1, kept_.dual_stress, y);
  }

 private:
  OSIER_INLINE bool moves() const { return equations_.fields == Fields::coupled; }
  OSIER_INLINE double convection() const { return worker_.material().fluid().convection; }
  OSIER_INLINE bool is_steady() const { return equations_.rate.size() == 0; }
  OSIER_INLINE const Local& end() const { return equations_.stage < 1 ? kept_.end : kept_.stage; }

  OSIER_INLINE PointValues<Number, dim, space> sample(const Local& x, const Gauss& point) const {
    const auto dd = gradient_in<space>(point, x.d);
    return {resized<space>(convection() * x.u[point.index] - rate(kept_.d_rate, point)),
            resized<space>(rate(kept_.u_rate, point)),
            gradient_in<space>(point, x.u),
            dd,
            pressure(x, point, 1),
            resized<dim>(dd)};
  }
  /// A pressure that is linear in the undeformed cell could not balance gravity in a bent one, and
  /// would stir a fluid at rest. So it gains the weight of the bend.
  OSIER_INLINE Number pressure(const Local& x, const Gauss& point, double moving) const {
    const auto local = kept_.shape.local(point);
    if (!is_weighed_) return x.pressure(local);
    const Gauss& centre = gauss_points<double, dim>()[centre_node(dim)];
    const auto bend = x.d[point.index] - x.d[centre.index] - centre.gradient(x.d) * local;
    return x.pressure(local) +
           (moving * worker_.material().density) * dot(resized<dim>(gravity(point)), bend);
  }
  OSIER_INLINE const Vec<Number, dim>& rate(const CellValues<Number, dim>& rates,
                                            const Gauss& point) const {
    return is_steady() ? kept_.at_rest : rates[point.index];
  }

  OSIER_INLINE Vec<Number, space> gravity(const Gauss& point) const {
    if (equations_.gravity.size() == 0) return {};
    const auto* all = reinterpret_cast<const CellValues<Number, dim>*>(equations_.gravity.data());
    return resized<space>(equations_.load * all[worker_.index][point.index]);
  }

  /// `end_weight` multiplies the equations that hold at the end of the step.
  template <class Sampler, class T>
  OSIER_INLINE void add_weak_form(const Sampler& values, double end_weight,
                                  [[maybe_unused]] StressField<T, dim>& stress, Sums& y) const {
    const Material& material = worker_.material();
    if (!material.is_fluid()) {
      visit_solid_of<general, double>(
          worker_, [&](const auto& solid_at) { add_solid(solid_at, values, end_weight, y); });
    } else if constexpr (!general) {
      add_fluid(values, end_weight, y);
      if (equations_.stabilized) add_supg_terms(values, stress, y);
    }
    worker_.integrate(material.is_fluid() ? equations_.fields : Fields::flow, y);
  }

  template <class T>
  struct Deformed {
    Frame<T, space> frame;
    Flow<T, space> flow;
  };

  template <class T>
  OSIER_INLINE Deformed<T> deform(const PointValues<T, dim, space>& at,
                                  const Tensor<Number, space>& dX, const Gauss& point) const {
    auto frame = make_frame(dX + at.dd, kept_.shape.weight(point));
    return {frame, {at.u_rate, at.carrier, frame.gradient(at.du), at.p}};
  }

  template <class Sampler>
  OSIER_INLINE void add_fluid(const Sampler& values, double end_weight, Sums& y) const {
    const Fluid fluid = worker_.material().fluid();
    const bool ends_at_stage = equations_.stage == 1;
    worker_.for_points([&](const Gauss& point) {
      const auto here = values(kept_.stage, point);
      const auto dX = kept_.shape.jacobian(point);
      if (ends_at_stage) add_mesh_motion(here.mesh_gradient, dX, point, end_weight, y);
      const auto at = deform(here, dX, point);
      if (ends_at_stage) {
        y.test_constraint(point, kept_.shape.local(point),
                          outcome(at.frame.volume * Fluid::constraint(at.flow.grad_u)));
      }
      const auto mu = fluid.viscosity.at(at.flow.grad_u);
      test_terms(point, at.frame.pull_back(fluid.terms(mu, at.flow, gravity(point))), y);
    });
    if (!ends_at_stage) add_fluid_constraints(values, end_weight, y);
  }

  /// Tests the strong residual with tau (grad v) b, which vanishes for the exact solution.
  template <class Sampler, class T>
  OSIER_KERNEL void add_supg_terms(const Sampler& values, StressField<T, dim>& field,
                                   Sums& y) const {
    const Fluid fluid = worker_.material().fluid();
    const auto deformed = [&](const Gauss& point) {
      return deform(values(kept_.stage, point), kept_.shape.jacobian(point), point);
    };
    worker_.for_points([&](const Gauss& point) {
      const auto flow = deformed(point).flow;
      const T mu = field.viscosity[point.index] = fluid.viscosity.at(flow.grad_u);
      const auto stress = fluid.stress(mu, flow.grad_u, flow.p);
      OSIER_UNROLL
      for (int i = 0; i < dim; ++i) field.rows[i][point.index] = resized<dim>(stress[i]);
    });
    worker_.for_points([&](const Gauss& point) {
      const auto at = deformed(point);
      const T mu = field.viscosity[point.index];
      const auto terms = fluid.terms(mu, at.flow, gravity(point));
      auto strong = terms.force;
      if constexpr (space > dim) strong[1] += terms.stress[2][2] * at.frame.inverse_jacobian[2][2];
      OSIER_UNROLL
      for (int i = 0; i < dim; ++i) {
        strong[i] = strong[i] - trace(at.frame.gradient(gradient_in<space>(point, field.rows[i])));
      }
      const auto& b = at.flow.carrier;
      const Supg<T> line(fluid.density, mu, b, at.frame.inverse_jacobian * b);
      const T tau = line.need() * line.time(equations_.supg_rate);
      test_terms(point, at.frame.pull_back(Terms<T, space>{{}, outer(tau * strong, b)}), y);
    });
  }

  /// Continuity and mesh motion, where the end of the step is not the stage.
  template <class Sampler>
  OSIER_INLINE void add_fluid_constraints(const Sampler& values, double weight, Sums& y) const {
    worker_.for_points([&](const Gauss& point) {
      const auto at = values(kept_.end, point);
      const auto dX = kept_.shape.jacobian(point);
      const auto volume_times_grad_u = at.du * transpose(cofactor(dX + at.dd));
      y.test_constraint(
          point, kept_.shape.local(point),
          (weight * kept_.shape.weight(point)) * outcome(Fluid::constraint(volume_times_grad_u)));
      add_mesh_motion(at.mesh_gradient, dX, point, weight, y);
    });
  }

  OSIER_INLINE void add_mesh_motion(const Tensor<Number, dim>& dd, const Tensor<Number, space>& dX,
                                    const Gauss& point, double weight, Sums& y) const {
    if (!moves()) return;
    const auto frame =
        MeshMotion::frame(mesh_stiffness_root_, resized<dim>(dX), weight * point.weight);
    y.test_second_flux(point, equations_.mesh_motion.flux(frame, dd));
  }

  template <class SolidAt, class Sampler>
  OSIER_INLINE void add_solid(const SolidAt& solid_at, const Sampler& values, double end_weight,
                              Sums& y) const {
    // A pressure that stands for a part of the stress belongs to the stage, as that does.
    const bool holds_at_end = worker_.material().incompressible;
    const double weight =
        (holds_at_end ? end_weight : 1) * solid_constraint_factor(equations_.inverse_step);
    worker_.for_points([&](const Gauss& point) {
      const auto at = values(kept_.stage, point);
      const auto frame = make_frame(kept_.shape.jacobian(point), kept_.shape.weight(point));
      const auto solid = solid_at(point.index);
      const Terms<decltype(at.p), space> terms{inertia_of(solid, at.u_rate, gravity(point)),
                                               solid.stress(frame.gradient(at.dd), at.p)};
      test_terms(point, frame.pull_back(terms), y);
      if (!worker_.material().has_pressure()) return;
      const auto H = frame.gradient(values(holds_at_end ? end() : kept_.stage, point).dd);
      y.test_constraint(point, kept_.shape.local(point),
                        weight * frame.volume * outcome(solid.constraint(H, at.p)));
    });
  }

  const Worker& worker_;
  const CoupledEquations& equations_;
  CoupledStorage<dim, space>& kept_;
  bool is_weighed_;
  Number mesh_stiffness_root_;
};

/// What the residual and the Jacobian have in common, as a form.
template <int dimension, int space, bool general>
struct CoupledForm {
  using Real = double;
  static constexpr int dim = dimension;
  using Storage = CoupledStorage<dim, space>;

  Fields fields;
  BatchedCells cells;
  CoupledEquations equations;
  Cells which;

  KOKKOS_FUNCTION bool covers(int batch) const {
    const Material& material = cells.material(batch);
    return material.is_general == general && (which == Cells::all || material.is_fluid());
  }
  template <class Worker>
  OSIER_INLINE CoupledCell<Worker, space, general> on(const Worker& worker,
                                                      Storage& storage) const {
    return {worker, equations, storage};
  }
};

template <class Body>
void with_coupled_form(const Batches& batches, const CoupledEquations& equations, Cells which,
                       const Body& body) {
  batches.for_each_kernel([&](auto dim, auto space, auto general) {
    body(CoupledForm<decltype(dim)::value, decltype(space)::value, decltype(general)::value>{
        equations.fields, batches.cells, equations, which});
  });
}

}  // namespace osier
