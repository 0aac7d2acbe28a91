#pragma once

#include "kernels/cell/cell_vector.hpp"
#include "kernels/coupled_kernels.hpp"

namespace osier {

/// The unknowns at one Gauss point, with gradients on the reference cell.
template <class Number, int dim>
struct PointValues {
  Vec<Number, dim> u;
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
        state_(cells, batch, equations.fields, equations.state.data()) {}

  OSIER_KERNEL void add_residual(Local& y) const {
    add_weak_form([&](const Gauss& point) { return sample(state_, point); }, y);
  }

  /// y += J x
  OSIER_KERNEL void apply(Local& x, Local& y) const {
    interpolate<Number, dim>(x.u);
    if (moves()) {
      interpolate<Number, dim>(x.d);
    } else {
      x.d = {};
    }
    const auto perturbed = [&](const Gauss& point) {
      const auto at = sample(state_, point);
      const auto by = sample(x, point);
      return PointValues<Dual<Number>, dim>{make_dual(at.u, by.u), make_dual(at.du, by.du),
                                            make_dual(at.dd, by.dd), make_dual(at.p, by.p)};
    };
    add_weak_form(perturbed, y);
  }

 private:
  OSIER_INLINE bool moves() const { return equations_.fields == Fields::coupled; }

  OSIER_INLINE PointValues<Number, dim> sample(const Local& x, const Gauss& point) const {
    return {x.u[point.index], point.gradient(x.u), point.gradient(x.d),
            x.pressure(shape_.local(point))};
  }

  OSIER_INLINE Vec<Number, dim> gravity(const Gauss& point) const {
    if (equations_.gravity.size() == 0) return {};
    const auto* all = reinterpret_cast<const CellValues<Number, dim>*>(equations_.gravity.data());
    return equations_.load * all[batch_][point.index];
  }

  template <class Sampler>
  OSIER_INLINE void add_weak_form(const Sampler& values_at, Local& y) const {
    if (material_.is_fluid()) {
      add_fluid(values_at, y);
      if (moves()) add_mesh_motion(values_at, y);
    } else {
      material_.visit_solid([&](const auto& solid) { add_solid(solid, values_at, y); });
    }
    integrate<Number, dim>(y.u);
  }

  template <class Sampler>
  OSIER_INLINE void add_fluid(const Sampler& values_at, Local& y) const {
    const Fluid fluid = material_.fluid();
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto at = values_at(point);
      const auto deformed = make_frame(shape_.jacobian(point) + at.dd, point.weight);
      const auto terms = fluid.terms(at.u, deformed.gradient(at.du), at.p, gravity(point));
      y.test(point, shape_.local(point), deformed.pull_back(terms));
    }
  }

  template <class Sampler>
  OSIER_INLINE void add_mesh_motion(const Sampler& values_at, Local& y) const {
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto metric = equations_.mesh_motion.metric(shape_.jacobian(point), point.weight);
      point.test(outcome(values_at(point).dd) * metric, y.d);
    }
    integrate<Number, dim>(y.d);
  }

  template <class Law, class Sampler>
  OSIER_INLINE void add_solid(const Solid<Law>& solid, const Sampler& values_at, Local& y) const {
    for (const Gauss& point : gauss_points<double, dim>()) {
      const auto at = values_at(point);
      const auto undeformed = make_frame(shape_.jacobian(point), point.weight);
      const auto terms = solid.terms(undeformed.gradient(at.dd), at.p, gravity(point));
      y.test(point, shape_.local(point), undeformed.pull_back(terms));
    }
  }

  const CoupledEquations& equations_;
  const Material& material_;
  int batch_;
  CellShape<double, dim> shape_;
  CellState<double, dim> state_;
};

}  // namespace osier
