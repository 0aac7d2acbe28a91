#pragma once

#include "kernels/cell/cell_vector.hpp"
#include "kernels/coupled_kernels.hpp"
#include "kernels/physics/streamline.hpp"

namespace osier {

/// The unknowns at one Gauss point, with gradients on the reference cell.
template <class Number, int dim>
struct PointValues {
  Vec<Number, dim> u;
  Vec<Number, dim> u_rate;
  Vec<Number, dim> d_rate;
  Tensor<Number, dim> du;
  Tensor<Number, dim> dd;
  Number p;
};

/// The coupled weak form on one batch. The residual and its derivative are the same code, given
/// plain numbers or dual ones.
template <int dim>
class CoupledCell {
 public:
  using Number = Pack<double>;
  using Local = CellVector<double, dim>;
  using Gauss = GaussPoint<double, dim>;

  OSIER_INLINE CoupledCell(const BatchedCells& cells, const CoupledEquations& equations, int batch)
      : equations_(equations),
        material_(cells.material(batch)),
        batch_(batch),
        shape_(cells, batch),
        mesh_stiffness_root_(cells.gather<double>(batch, equations.mesh_stiffness_roots)) {
    stage_.load(cells, batch, equations.fields, equations.state.data());
    if (equations.stage < 1) end_.load(cells, batch, equations.fields, equations.end.data());
    if (is_steady()) return;
    load_rates<double, dim>(cells, batch, equations.rate, 0, u_rate_);
    load_rates<double, dim>(cells, batch, equations.rate, cells.layout.displacement(0), d_rate_);
  }

  OSIER_KERNEL void add_residual(Local& y) const {
    const auto plain = [&](const Local& state, const Gauss& point) { return sample(state, point); };
    add_weak_form(plain, equations_.stage, y);
  }

  /// y += J x
  OSIER_KERNEL void apply(Local& x, Local& y) const {
    interpolate<Number, dim>(x.u);
    if (moves()) {
      interpolate<Number, dim>(x.d);
    } else {
      set_zero<Number, dim>(x.d);
    }
    const auto perturbed = [&](const Local& state, const Gauss& point) {
      const auto at = sample(state, point);
      const auto by = sample(x, point);
      return PointValues<Dual<Number>, dim>{
          make_dual(at.u, by.u),
          make_dual(at.u_rate, equations_.inverse_step * by.u),
          make_dual(at.d_rate, equations_.inverse_step * x.d[point.index]),
          make_dual(at.du, by.du),
          make_dual(at.dd, by.dd),
          make_dual(at.p, by.p)};
    };
    // The end of the step moves 1 / stage times as far as the stage, which cancels the weight.
    add_weak_form(perturbed, 1, y);
  }

 private:
  OSIER_INLINE bool moves() const { return equations_.fields == Fields::coupled; }
  OSIER_INLINE bool is_steady() const { return equations_.rate.size() == 0; }
  OSIER_INLINE const Local& end() const { return equations_.stage < 1 ? end_ : stage_; }

  OSIER_INLINE PointValues<Number, dim> sample(const Local& x, const Gauss& point) const {
    return {x.u[point.index],    rate(u_rate_, point), rate(d_rate_, point),
            point.gradient(x.u), point.gradient(x.d),  x.pressure(shape_.local(point))};
  }

  OSIER_INLINE const Vec<Number, dim>& rate(const CellValues<Number, dim>& rates,
                                            const Gauss& point) const {
    return is_steady() ? at_rest_ : rates[point.index];
  }

  OSIER_INLINE Vec<Number, dim> gravity(const Gauss& point) const {
    if (equations_.gravity.size() == 0) return {};
    const auto* all = reinterpret_cast<const CellValues<Number, dim>*>(equations_.gravity.data());
    return equations_.load * all[batch_][point.index];
  }

  /// `end_weight` multiplies the equations that hold at the end of the step.
  template <class Sampler>
  OSIER_INLINE void add_weak_form(const Sampler& values, double end_weight, Local& y) const {
    if (material_.is_fluid()) {
      add_fluid(values, end_weight, y);
      if (equations_.stabilized) add_streamline_terms(values, y);
    } else {
      material_.visit_solid([&](const auto& solid) { add_solid(solid, values, end_weight, y); });
    }
    integrate<Number, dim>(y.u);
  }

  template <class T>
  struct Deformed {
    Frame<T, dim> frame;
    Flow<T, dim> flow;
  };

  template <class T>
  OSIER_INLINE Deformed<T> deform(const PointValues<T, dim>& at, const Tensor<Number, dim>& dX,
                                  const Gauss& point) const {
    auto frame = make_frame(dX + at.dd, point.weight);
    return {frame, {at.u_rate, at.u - at.d_rate, frame.gradient(at.du), at.p}};
  }

  template <class Sampler>
  OSIER_INLINE void add_fluid(const Sampler& values, double end_weight, Local& y) const {
    const Fluid fluid = material_.fluid();
    const bool ends_at_stage = equations_.stage == 1;
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto here = values(stage_, point);
      const auto dX = shape_.jacobian(point);
      if (ends_at_stage) add_mesh_motion(outcome(here.dd), dX, point, end_weight, y);
      const auto at = deform(here, dX, point);
      if (ends_at_stage) {
        y.test(shape_.local(point), outcome(at.frame.volume * Fluid::constraint(at.flow.grad_u)));
      }
      const auto mu = fluid.viscosity.at(at.flow.grad_u);
      y.test(point, at.frame.pull_back(fluid.terms(mu, at.flow, gravity(point))));
    }
    if (!ends_at_stage) add_fluid_constraints(values, end_weight, y);
    if (moves()) integrate<Number, dim>(y.d);
  }

  /// Tests the strong residual with tau (grad v) b, which vanishes for the exact solution.
  template <class Sampler>
  OSIER_KERNEL void add_streamline_terms(const Sampler& values, Local& y) const {
    using T = decltype(values(stage_, Gauss{}).p);
    const Fluid fluid = material_.fluid();
    // The stress at the Gauss points defines a Q2 field, whose divergence stands for its own.
    CellValues<T, dim> stress_rows[dim];
    Vec<T, nodes_per_cell(dim)> mu;
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto flow = deform(values(stage_, point), shape_.jacobian(point), point).flow;
      mu[point.index] = fluid.viscosity.at(flow.grad_u);
      const auto stress = fluid.stress(mu[point.index], flow.grad_u, flow.p);
      for (int i = 0; i < dim; ++i) stress_rows[i][point.index] = stress[i];
    }
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto at = deform(values(stage_, point), shape_.jacobian(point), point);
      auto strong = fluid.terms(mu[point.index], at.flow, gravity(point)).force;
      for (int i = 0; i < dim; ++i) {
        strong[i] = strong[i] - trace(at.frame.gradient(point.gradient(stress_rows[i])));
      }
      const auto& b = at.flow.carrier;
      const Streamline<T> line(fluid.density, mu[point.index], b, at.frame.inverse_jacobian * b);
      const T tau = line.need() * line.time(equations_.streamline_rate);
      y.test(point, at.frame.pull_back(Terms<T, dim>{{}, outer(tau * strong, b)}));
    }
  }

  /// Continuity and mesh motion, where the end of the step is not the stage.
  template <class Sampler>
  OSIER_INLINE void add_fluid_constraints(const Sampler& values, double weight, Local& y) const {
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto at = values(end_, point);
      const auto dX = shape_.jacobian(point);
      const auto volume_times_grad_u = at.du * transpose(cofactor(dX + at.dd));
      y.test(shape_.local(point),
             (weight * point.weight) * outcome(Fluid::constraint(volume_times_grad_u)));
      add_mesh_motion(outcome(at.dd), dX, point, weight, y);
    }
  }

  OSIER_INLINE void add_mesh_motion(const Tensor<Number, dim>& dd, const Tensor<Number, dim>& dX,
                                    const Gauss& point, double weight, Local& y) const {
    if (!moves()) return;
    const auto frame = MeshMotion::frame(mesh_stiffness_root_, dX, weight * point.weight);
    point.test(equations_.mesh_motion.flux(frame, dd), y.d);
  }

  template <class Law, class Sampler>
  OSIER_INLINE void add_solid(const Solid<Law>& solid, const Sampler& values, double end_weight,
                              Local& y) const {
    const double weight = end_weight * solid_constraint_factor(equations_.inverse_step);
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto at = values(stage_, point);
      const auto frame = make_frame(shape_.jacobian(point), point.weight);
      const auto terms = solid.terms(at.u_rate, frame.gradient(at.dd), at.p, gravity(point));
      y.test(point, frame.pull_back(terms));
      if (!solid.incompressible) continue;
      const auto H = frame.gradient(values(end(), point).dd);
      y.test(shape_.local(point), weight * frame.volume * outcome(solid.constraint(H)));
    }
  }

  const CoupledEquations& equations_;
  const Material& material_;
  int batch_;
  CellShape<double, dim> shape_;
  Number mesh_stiffness_root_;
  CellState<double, dim> stage_;
  CellState<double, dim> end_;
  CellValues<Number, dim> u_rate_;
  CellValues<Number, dim> d_rate_;
  Vec<Number, dim> at_rest_{};
};

}  // namespace osier
