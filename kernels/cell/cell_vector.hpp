#pragma once

#include "kernels/cell/batches.hpp"
#include "kernels/cell/sum_factorization.hpp"
#include "kernels/dual.hpp"
#include "kernels/lanes.hpp"
#include "kernels/physics/terms.hpp"

namespace osier {

/// Unrolled, since the compiler's own choice takes longer to start than this to finish.
template <class Number, int dim>
OSIER_INLINE void set_zero(CellValues<Number, dim>& values) {
  constexpr int nodes = nodes_per_cell(dim);
  OSIER_UNROLL
  for (int k = 0; k < nodes; ++k) {
    for (int i = 0; i < dim; ++i) values[k][i] = 0.0;
  }
}

/// The unknowns of a batch of cells, in the order of `cell_layout`. A kernel touches only those of
/// its Fields; `u` is the one vector of Fields::nodal.
template <class Real, int dim>
struct CellVector {
  using Number = Pack<Real>;

  CellValues<Number, dim> u;
  Vec<Number, dim + 1> p;
  CellValues<Number, dim> d;

  OSIER_INLINE Number& operator[](int i) { return reinterpret_cast<Number*>(this)[i]; }

  OSIER_INLINE void clear(Fields fields) {
    set_zero<Number, dim>(u);
    if (fields != Fields::nodal) p = {};
    if (fields == Fields::coupled) set_zero<Number, dim>(d);
  }

  /// The pressure where the linear part of PressureBasis has the values `local`.
  OSIER_INLINE Number pressure(const Vec<Number, dim>& local) const {
    Number sum = p[0];
    OSIER_UNROLL
    for (int k = 0; k < dim; ++k) sum += p[k + 1] * local[k];
    return sum;
  }

  /// Adds a point's pulled-back terms to the momentum rows.
  template <class T>
  OSIER_INLINE void test(const GaussPoint<Real, dim>& point, const Terms<T, dim>& terms) {
    u[point.index] += outcome(terms.force);
    point.test(outcome(terms.stress), u);
  }

  /// Adds a point's constraint, times its volume, to the pressure rows.
  OSIER_INLINE void test(const Vec<Number, dim>& local, const Number& constraint) {
    p[0] += constraint;
    OSIER_UNROLL
    for (int k = 0; k < dim; ++k) p[k + 1] += constraint * local[k];
  }
};

/// Moves values between the vectors of a level and the lanes of one batch.
template <class Real, int dim>
class BatchAccess {
 public:
  using Values = CellValues<Pack<Real>, dim>;

  OSIER_INLINE BatchAccess(const BatchedCells& cells, int batch)
      : layout_(cells.layout),
        batch_(cells.batches(batch)),
        nodes_(&cells.nodes(static_cast<size_t>(batch) * nodes_per_cell(dim) * lanes<Real>)) {}

  OSIER_INLINE int node(int k, int lane) const { return nodes_[k * lanes<Real> + lane]; }

  template <class T>
  OSIER_KERNEL void read_nodal(const T* x, Values& values) const {
    const T* const coming = coming_nodes(x);
    for (std::ptrdiff_t k = 0; k < nodes_per_cell(dim); ++k) {
      prefetch<lanes<Real> * sizeof(T)>(coming + k * lanes<Real>, 0);
      read_lanes<dim, dim>(x, nodes(k), &values[k][0]);
    }
  }

  /// Less the value at the cell's centre, so that differences keep their digits.
  OSIER_KERNEL void read_relative(const double* x, Values& values) const {
    const double* const coming = coming_nodes(x);
    // Floats take the lanes of two packs of doubles.
    for (int first = 0; first < lanes<Real>; first += lanes<double>) {
      Vec<Pack<double>, dim> centre;
      read_lanes<dim, dim>(x, nodes(centre_node(dim)) + first, &centre[0]);
      for (std::ptrdiff_t k = 0; k < nodes_per_cell(dim); ++k) {
        prefetch<1>(coming + k * lanes<Real> + first, 0);
        Vec<Pack<double>, dim> value;
        read_lanes<dim, dim>(x, nodes(k) + first, &value[0]);
        for (int i = 0; i < dim; ++i) values[k][i].set_lanes(first, value[i] - centre[i]);
      }
    }
  }

  OSIER_KERNEL void add_nodal(const Values& values, Real* y) const {
    const Real* const coming = coming_nodes(y);
    for (std::ptrdiff_t k = 0; k < nodes_per_cell(dim); ++k) {
      prefetch<1>(coming + k * lanes<Real>, 0);
      add_lanes<dim, dim>(&values[k][0], nodes(k), batch_.cells, y);
    }
  }

  template <class T>
  OSIER_INLINE void read(Fields fields, const T* x, CellVector<Real, dim>& local) const {
    read_nodal(x, local.u);
    if (fields == Fields::nodal) return;
    read_lanes<dim + 1, dim + 1>(x + layout_.pressure(0), cells().entries, &local.p[0]);
    if (fields == Fields::coupled) read_nodal(x + layout_.displacement(0), local.d);
  }

  OSIER_INLINE void add(Fields fields, const CellVector<Real, dim>& local, Real* y) const {
    add_nodal(local.u, y);
    if (fields == Fields::nodal) return;
    add_lanes<dim + 1, dim + 1>(&local.p[0], cells().entries, batch_.cells,
                                y + layout_.pressure(0));
    if (fields == Fields::coupled) add_nodal(local.d, y + layout_.displacement(0));
  }

 private:
  OSIER_INLINE const int* nodes(std::ptrdiff_t k) const { return nodes_ + k * lanes<Real>; }

  /// Nodes are numbered by first use, so a later batch will want the entries from about here on.
  template <class T>
  OSIER_INLINE const T* coming_nodes(const T* x) const {
    constexpr int skipped = dim == 2 ? 8 * lanes<Real> : 16;
    return x + (std::ptrdiff_t{node(centre_node(dim), lanes<Real> - 1)} + skipped) * dim;
  }

  OSIER_INLINE Vec<int, lanes<Real>> cells() const {
    Vec<int, lanes<Real>> all;
    for (int lane = 0; lane < lanes<Real>; ++lane) all[lane] = batch_.cell(lane);
    return all;
  }

  Layout layout_;
  Batch batch_;
  const int* nodes_;
};

/// The undeformed shape of a batch of cells, at the Gauss points.
template <class Real, int dim>
class CellShape {
 public:
  using Number = Pack<Real>;

  OSIER_INLINE CellShape(const BatchedCells& cells, int batch) {
    BatchAccess<Real, dim>(cells, batch).read_relative(cells.coordinates.data(), X_);
    interpolate<Number, dim>(X_);
    to_local_ = inverse(jacobian(gauss_points<Real, dim>()[centre_node(dim)]));
  }

  OSIER_INLINE Tensor<Number, dim> jacobian(const GaussPoint<Real, dim>& point) const {
    return point.gradient(X_);
  }

  /// The linear part of PressureBasis.
  OSIER_INLINE Vec<Number, dim> local(const GaussPoint<Real, dim>& point) const {
    return to_local_ * X_[point.index];
  }

 private:
  CellValues<Number, dim> X_;
  Tensor<Number, dim> to_local_;
};

/// A state on a batch of cells, at the Gauss points. Only the gradient of d has a meaning.
template <class Real, int dim>
struct CellState : CellVector<Real, dim> {
  OSIER_INLINE void load(const BatchedCells& cells, int batch, Fields fields, const double* state) {
    const BatchAccess<Real, dim> access(cells, batch);
    access.read(Fields::flow, state, *this);
    interpolate<Pack<Real>, dim>(this->u);
    if (fields == Fields::coupled) {
      access.read_relative(state + cells.layout.displacement(0), this->d);
      interpolate<Pack<Real>, dim>(this->d);
    } else {
      set_zero<Pack<Real>, dim>(this->d);
    }
  }
};

/// The rates of a nodal field at the Gauss points: those from `first` on in a vector, or zero.
template <class Real, int dim>
OSIER_INLINE void load_rates(const BatchedCells& cells, int batch, const Vector& rates, int first,
                             CellValues<Pack<Real>, dim>& values) {
  if (first >= static_cast<int>(rates.size())) {
    set_zero<Pack<Real>, dim>(values);
    return;
  }
  BatchAccess<Real, dim>(cells, batch).read_nodal(rates.data() + first, values);
  interpolate<Pack<Real>, dim>(values);
}

}  // namespace osier
