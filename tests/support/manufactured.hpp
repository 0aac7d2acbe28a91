#pragma once

#include "tests/support/problems.hpp"

// Tools to make a chosen solution exact: the equations in their textbook form, with derivatives by
// finite differences, so that they share nothing with the kernels.

namespace osier::test {

using ScalarFunction = std::function<double(const Point&)>;
using TensorFunction = std::function<Matrix(const Point&)>;

/// Of fourth order.
template <class Function>
auto derivative(const Function& f) {
  constexpr double h = 2e-3;
  return (1 / (12 * h)) * (8 * (f(h) - f(-h)) - (f(2 * h) - f(-2 * h)));
}

template <class Function>
auto partial(const Function& f, const Point& X, int axis) {
  return derivative([&](double step) {
    Point shifted = X;
    shifted[axis] += step;
    return f(shifted);
  });
}

inline Matrix gradient(const PointFunction& f, const Point& X) {
  return transpose(Matrix{{partial(f, X, 0), partial(f, X, 1), partial(f, X, 2)}});
}

inline Point divergence(const TensorFunction& f, const Point& X) {
  Point sum{};
  for (int axis = 0; axis < 3; ++axis) sum += transpose(partial(f, X, axis))[axis];
  return sum;
}

inline Matrix newtonian_stress(double viscosity, const Matrix& grad_u, double p) {
  return plus_identity(viscosity * (grad_u + transpose(grad_u)), -p);
}

/// The first Piola-Kirchhoff stress.
inline Matrix solid_stress(const SolidRegion& solid, const Matrix& H, double p) {
  const double mu = solid.shear_modulus;
  const double nu = solid.poisson_ratio;
  const double lambda = nu < 0.5 ? 2 * mu * nu / (1 - 2 * nu) : 0;
  if (solid.model == "linear-elastic") return newtonian_stress(mu, H, p - lambda * trace(H));
  const Matrix F = plus_identity(H, 1.0);
  if (solid.model == "st-venant-kirchhoff") {
    const Matrix E = 0.5 * plus_identity(transpose(F) * F, -1.0);
    return F * plus_identity(2 * mu * E, lambda * trace(E)) - p * cofactor(F);
  }
  const double J = determinant(F);
  const Matrix B = F * transpose(F);
  const Matrix kirchhoff =
      (mu - 2 * solid.c2) * plus_identity(B, -1.0) - 2 * solid.c2 * plus_identity(inverse(B), -1.0);
  return plus_identity(kirchhoff, lambda / 2 * (J * J - 1) - J * p) * transpose(inverse(F));
}

/// In the fluid as functions of the deformed position, in the solid of the undeformed one.
struct Exact {
  PointFunction velocity;
  PointFunction displacement;
  ScalarFunction pressure;
};

/// Errors in the L2 norm.
struct Errors {
  double velocity = 0;
  double displacement = 0;
  double pressure = 0;
};

inline Errors errors_of(const CoupledSystem& system, const Exact& exact) {
  const HostSolution solution(system.level(), system.equations().state);
  const LocalMesh& mesh = system.level().mesh();
  // Four points an axis, none of them where the solution is unusually accurate.
  constexpr double points[] = {-0.8611363116, -0.3399810436, 0.3399810436, 0.8611363116};
  constexpr double weights[] = {0.3478548451, 0.6521451549, 0.6521451549, 0.3478548451};
  Errors sums;
  for (int q = 0; q < power(4, mesh.dim); ++q) {
    Point reference{};
    double weight = 1;
    for (int axis = 0; axis < mesh.dim; ++axis) {
      reference[axis] = points[digit(q, axis, 4)];
      weight *= weights[digit(q, axis, 4)];
    }
    const Shapes shapes(mesh.dim, reference);
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      const Material& material = system.level().material(cell);
      const Sample here = solution.on(cell).at(shapes);
      const double volume = weight * determinant(here.jacobian);
      Point position = CellMap(mesh, cell).value(shapes);
      if (material.is_fluid()) {
        position += here.displacement;
        sums.velocity += volume * std::pow(norm(here.velocity - exact.velocity(position)), 2);
      } else {
        sums.displacement +=
            volume * std::pow(norm(here.displacement - exact.displacement(position)), 2);
      }
      if (!material.incompressible) continue;
      sums.pressure += volume * std::pow(here.pressure - exact.pressure(position), 2);
    }
  }
  return {std::sqrt(sums.velocity), std::sqrt(sums.displacement), std::sqrt(sums.pressure)};
}

}  // namespace osier::test
