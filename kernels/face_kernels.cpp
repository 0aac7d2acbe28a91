#include "kernels/face_kernels.hpp"

#include "kernels/dual.hpp"
#include "kernels/physics/revolution.hpp"

namespace osier {
namespace {

template <class Number, int dim, int n>
using FaceValues = Vec<Vec<Number, dim>, n>;

/// The unknowns of a face, in the order of `face_layout`.
template <class Number, int dim, int n>
struct FaceVector {
  FaceValues<Number, dim, n> u;
  FaceValues<Number, dim, n> d;
};

/// One Gauss point's part of FaceGroup's `shapes`.
template <int dim, int n>
struct FacePoint {
  double weight;
  Vec<double, n> value;
  Vec<Vec<double, n>, dim - 1> slopes;
};

template <int dimension, int node_count, int space>
struct FaceForm {
  static constexpr int dim = dimension;
  static constexpr int n = node_count;
  using Values = FaceValues<double, dim, n>;
  using Local = FaceVector<double, dim, n>;

  Layout layout;
  Vector coordinates;
  Array<int> nodes;
  Array<SurfaceLoad> loads;
  Fluid fluid;
  CoupledEquations equations;
  const FacePoint<dim, n>* points;
  /// One, or zero if the faces hold their shape.
  double moving;
  bool lumps_supports;
  bool adds_atomically;

  KOKKOS_FUNCTION Values read_nodal(int face, const double* x) const {
    Values values;
    for (int k = 0; k < n; ++k) {
      for (int i = 0; i < dim; ++i) values[k][i] = x[nodes(face * n + k) * dim + i];
    }
    return values;
  }

  KOKKOS_FUNCTION Local read(int face, const Vector& x) const {
    const bool moves = equations.fields == Fields::coupled;
    return {read_nodal(face, x.data()),
            moves ? read_nodal(face, x.data() + layout.displacement(0)) : Values{}};
  }

  KOKKOS_FUNCTION void add(int face, const Values& rows, const Vector& y) const {
    for (int k = 0; k < n; ++k) {
      for (int i = 0; i < dim; ++i) {
        double& sum = y(nodes(face * n + k) * dim + i);
        adds_atomically ? ThreadTeam::add(sum, rows[k][i]) : Serial::add(sum, rows[k][i]);
      }
    }
  }

  template <class Number>
  KOKKOS_FUNCTION Tangents<Number, space> tangents(int q,
                                                   const FaceValues<Number, dim, n>& values) const {
    Tangents<Number, space> result{};
    for (int axis = 0; axis < dim - 1; ++axis)
      result[axis] = resized<space>(dot(points[q].slopes[axis], values));
    // See `revolved`.
    if constexpr (space > dim) result[1][2] = dot(points[q].value, values)[1];
    return result;
  }
  KOKKOS_FUNCTION double weight(int q) const {
    return revolved_angle<dim, space> * points[q].weight;
  }

  /// Calls `visit` with the number, the shape functions times the weight, and the state of each
  /// Gauss point.
  template <class Number, class Visit>
  KOKKOS_FUNCTION void for_points(int face, const FaceVector<Number, dim, n>& x,
                                  const Visit& visit) const {
    const Values X = read_nodal(face, coordinates.data());
    for (int q = 0; q < n; ++q) {
      const auto dX = tangents(q, X);
      visit(
          q, weight(q) * points[q].value,
          SurfacePoint<Number, space>{dX, dX + moving * tangents(q, x.d),
                                      resized<space>(dot(points[q].value, x.u)), tangents(q, x.u)});
    }
  }

  template <class Number>
  KOKKOS_FUNCTION Values weak_form(int face, const FaceVector<Number, dim, n>& x) const {
    Values rows{};
    const Vector& before = equations.predisplacement;
    const auto stretch = x.d + (before.size() > 0 ? read_nodal(face, before.data()) : Values{});
    for_points(face, x, [&](int q, const Vec<double, n>& tests, const auto& at) {
      const SurfaceLoad& load = loads(face * n + q);
      rows += outer(tests, resized<dim>(outcome(load.force(fluid, at, equations.load))));
      if (load.spring == 0 && load.damper == 0) return;
      // Split cells lump them at the nodes, where their preconditioner can hold them exactly.
      const auto here =
          outcome(load.spring * dot(points[q].value, stretch) + load.damper * resized<dim>(at.u));
      for (int k = 0; k < n; ++k) {
        rows[k] +=
            (tests[k] * at.undeformed_area()) *
            (lumps_supports ? outcome(load.spring * stretch[k] + load.damper * x.u[k]) : here);
      }
    });
    return rows;
  }

  template <class Number>
  KOKKOS_FUNCTION double outflow(int face, const FaceVector<Number, dim, n>& x) const {
    double sum = 0;
    for_points(face, x, [&](int q, const Vec<double, n>& /*tests*/, const auto& at) {
      sum += weight(q) * outcome(at.outflow());
    });
    return sum;
  }

  /// The flow if the face went straight from its undeformed place in unit time. Unlike a difference
  /// of volumes it keeps its digits, and Gauss's two points make it exact.
  template <class Number>
  KOKKOS_FUNCTION double swept_volume(int face, const FaceVector<Number, dim, n>& x) const {
    constexpr double early = 0.21132486540518712;
    using Moved = FaceVector<Number, dim, n>;
    return (outflow(face, Moved{x.d, early * x.d}) + outflow(face, Moved{x.d, (1 - early) * x.d})) /
           2;
  }

  KOKKOS_FUNCTION FaceVector<Dual<double>, dim, n> perturbed(int face, const Local& by) const {
    const Local at = read(face, equations.state);
    return {make_dual(at.u, by.u), make_dual(at.d, by.d)};
  }

  KOKKOS_FUNCTION Values derivative(int face, const Local& by) const {
    return weak_form(face, perturbed(face, by));
  }
};

template <int dim, int n, int space = dim>
FaceForm<dim, n, space> make_form(const FaceGroup& faces, const CoupledEquations& equations) {
  return {faces.layout,
          faces.coordinates,
          faces.nodes,
          faces.loads,
          faces.fluid,
          equations,
          reinterpret_cast<const FacePoint<dim, n>*>(faces.shapes.data()),
          faces.holds_shape ? 0.0 : 1.0,
          faces.reference->element == Element::split,
          uses_teams()};
}

/// Calls `run` with a Task of the faces' form and the other arguments.
template <template <class> class Task, class Run, class... Arguments>
void with_face_task(const FaceGroup& faces, const CoupledEquations& equations, const Run& run,
                    const Arguments&... arguments) {
  const auto run_on = [&](auto form) { run(Task<decltype(form)>{form, arguments...}); };
  const int n = faces.reference->size();
  if (faces.axisymmetric && n == 2) return run_on(make_form<2, 2, 3>(faces, equations));
  if (faces.axisymmetric) return run_on(make_form<2, 3, 3>(faces, equations));
  if (n == 2) return run_on(make_form<2, 2>(faces, equations));
  if (faces.layout.dim == 2) return run_on(make_form<2, 3>(faces, equations));
  if (n == 3) return run_on(make_form<3, 3>(faces, equations));
  if (n == 4) return run_on(make_form<3, 4>(faces, equations));
  if (n == 6) return run_on(make_form<3, 6>(faces, equations));
  run_on(make_form<3, 9>(faces, equations));
}

template <class Form>
struct AddFaceResidual {
  Form form;
  Vector residual;

  KOKKOS_FUNCTION void operator()(int face) const {
    form.add(face, form.weak_form(face, form.read(face, form.equations.state)), residual);
  }
};

template <class Form>
struct AddJacobian {
  Form form;
  Vector x;
  Vector y;

  KOKKOS_FUNCTION void operator()(int face) const {
    form.add(face, form.derivative(face, form.read(face, x)), y);
  }
};

template <class Form>
struct SumOutflow {
  Form form;
  Vector change;

  KOKKOS_FUNCTION void operator()(int face, double& sum) const {
    sum += change.size() == 0 ? form.outflow(face, form.read(face, form.equations.state))
                              : form.outflow(face, form.perturbed(face, form.read(face, change)));
  }
};

template <class Form>
struct SumSweptVolume {
  Form form;
  Vector change;
  KOKKOS_FUNCTION void operator()(int face, double& sum) const {
    sum += change.size() == 0
               ? form.swept_volume(face, form.read(face, form.equations.state))
               : form.swept_volume(face, form.perturbed(face, form.read(face, change)));
  }
};

template <template <class> class Sum>
double sum_over_faces(const LoadedFaces& faces, const CoupledEquations& equations,
                      const Vector& change) {
  double total = 0;
  for (const FaceGroup& group : faces) {
    double sum = 0;
    const auto run = [&](const auto& task) {
      Kokkos::parallel_reduce("osier::faces::sum", group.size(), task, sum);
    };
    with_face_task<Sum>(group, equations, run, change);
    total += sum;
  }
  return total;
}

template <class Form>
struct WriteMatrix {
  Form form;
  Vector matrices;

  KOKKOS_FUNCTION void operator()(int face) const {
    constexpr int dim = Form::dim;
    constexpr int nodal = dim * Form::n;
    const int size = form.equations.fields == Fields::coupled ? 2 * nodal : nodal;
    for (int column = 0; column < size; ++column) {
      typename Form::Local unit{};
      (column < nodal ? unit.u : unit.d)[column % nodal / dim][column % dim] = 1;
      const auto rows = form.derivative(face, unit);
      double* const target = &matrices((static_cast<size_t>(face) * size + column) * size);
      for (int row = 0; row < nodal; ++row) target[row] = rows[row / dim][row % dim];
    }
  }
};

Vector tabulate_face(const ReferenceCell& reference) {
  std::vector<double> table;
  const int n = reference.size();
  for (int q = 0; q < n; ++q) {
    const Shapes& shapes = reference.at_points.at(q);
    table.push_back(reference.rule[q].weight);
    table.insert(table.end(), shapes.value.begin(), shapes.value.begin() + n);
    for (int k = 0; k < reference.dim * n; ++k) table.push_back(shapes.gradient[k % n][k / n]);
  }
  return to_device("osier::faces::shapes", table);
}

}  // namespace

FaceGroup::FaceGroup(const Space& space, const Material& wetting, const ReferenceCell& of_faces,
                     const std::vector<int>& face_nodes)
    : reference(&of_faces),
      fluid(wetting.fluid()),
      axisymmetric(wetting.axisymmetric),
      holds_shape(wetting.prestrain == Prestrain::sought),
      layout(space.layout()),
      coordinates(space.coordinates()),
      shapes(tabulate_face(of_faces)),
      nodes(to_device("osier::faces::nodes", face_nodes)),
      schedule(size(), layout.nodes, [&](int face) {
        const std::ptrdiff_t n = of_faces.size();
        return Schedule::Footprint{&face_nodes[face * n], n};
      }) {}

void add_face_residual(const LoadedFaces& faces, const CoupledEquations& equations,
                       const Vector& residual) {
  for (const FaceGroup& group : faces) {
    const auto run = [&](const auto& task) { group.schedule.run("osier::faces::residual", task); };
    with_face_task<AddFaceResidual>(group, equations, run, residual);
  }
}

void add_face_jacobian(const LoadedFaces& faces, const CoupledEquations& equations, const Vector& x,
                       const Vector& y) {
  for (const FaceGroup& group : faces) {
    const auto run = [&](const auto& task) { group.schedule.run("osier::faces::jacobian", task); };
    with_face_task<AddJacobian>(group, equations, run, x, y);
  }
}

double face_outflow(const LoadedFaces& faces, const CoupledEquations& equations,
                    const Vector& change) {
  return sum_over_faces<SumOutflow>(faces, equations, change);
}

double swept_volume(const LoadedFaces& faces, const CoupledEquations& equations,
                    const Vector& change) {
  return sum_over_faces<SumSweptVolume>(faces, equations, change);
}

Vector face_jacobian_matrices(const FaceGroup& faces, const CoupledEquations& equations) {
  const size_t n = faces.face_layout().size(equations.fields);
  Vector matrices("osier::faces::matrices", faces.size() * n * n);
  const auto run = [&](const auto& task) {
    for_each("osier::faces::matrices", faces.size(), task);
  };
  with_face_task<WriteMatrix>(faces, equations, run, matrices);
  return matrices;
}

}  // namespace osier
