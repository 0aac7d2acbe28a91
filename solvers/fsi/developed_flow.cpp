#include "solvers/fsi/developed_flow.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace osier {
namespace {

/// The stiffness matrix K of -lap on the surface, and its mass matrix M.
class SurfacePoisson {
 public:
  explicit SurfacePoisson(const Surface& surface)
      : normals(surface.points.size()),
        areas(normals.size()),
        surface_(surface),
        diagonal_(normals.size()) {
    const int* nodes = surface.face_nodes.data();
    for (const ReferenceCell* face : surface.faces) {
      const size_t first = matrices_.size();
      matrices_.resize(first + face->nodes.size() * face->nodes.size());
      for (size_t q = 0; q < face->rule.size(); ++q) {
        add_point(nodes, face->size(), face->at_points[q], face->rule[q].weight, &matrices_[first]);
      }
      nodes += face->size();
    }
  }

  /// (K + shift M) x = r, with x zero on the rim. By conjugate gradients: the surface is small
  /// beside the volume.
  Numbers solve(Numbers r, double shift = 0) const {
    Numbers x(r.size());
    Numbers direction(x.size());
    double first = 0;
    double before = 1;
    for (size_t iteration = 0; iteration < 100 + 10 * x.size(); ++iteration) {
      Numbers z(x.size());
      for (size_t i = 0; i < x.size(); ++i)
        z[i] = surface_.on_rim[i] ? 0 : r[i] / (diagonal_[i].stiffness + shift * diagonal_[i].mass);
      const double size = dot(r, z);
      if (iteration == 0) first = size;
      if (size <= 1e-26 * first) return x;
      for (size_t i = 0; i < x.size(); ++i) direction[i] = z[i] + size / before * direction[i];
      const Numbers y = product(1, shift, direction);
      const double step = size / dot(y, direction);
      add(x, step, direction);
      add(r, -step, y);
      before = size;
    }
    throw input_error(
        "one part of the inlet has a rim and another has none. Give each its own group.");
  }

  /// (a K + b M) x
  Numbers product(double a, double b, const Numbers& x) const {
    const int* nodes = surface_.face_nodes.data();
    const Entry* entry = matrices_.data();
    Numbers y(x.size());
    for (const ReferenceCell* face : surface_.faces) {
      const int n = face->size();
      for (int i = 0; i < n; ++i) {
        for (int j = 0; j < n; ++j, ++entry)
          y[nodes[i]] += (a * entry->stiffness + b * entry->mass) * x[nodes[j]];
      }
      nodes += n;
    }
    return y;
  }

  /// About the largest of K x = lambda M x.
  double largest_eigenvalue() const {
    double largest = 0;
    for (size_t i = 0; i < diagonal_.size(); ++i) {
      if (!surface_.on_rim[i])
        largest = std::max(largest, diagonal_[i].stiffness / diagonal_[i].mass);
    }
    return 4 * largest;
  }

  /// Outward, and of any length.
  std::vector<Point> normals;
  /// The integral of each node's function.
  Numbers areas;

 private:
  struct Entry {
    double stiffness = 0;
    double mass = 0;
  };

  void add_point(const int* nodes, int n, const Shapes& shapes, double weight, Entry* matrix) {
    Matrix axes{};
    for (int k = 0; k < n; ++k) axes += outer(shapes.gradient[k], surface_.points[nodes[k]]);
    if (surface_.dim == 2) axes[1] = {{0, 0, 1}};
    axes[2] = cross(axes[0], axes[1]);
    double depth = surface_.axisymmetric ? 0 : 1;
    for (int k = 0; k < n && surface_.axisymmetric; ++k)
      depth += 2 * M_PI * shapes.value[k] * surface_.points[nodes[k]][1];
    const double area = weight * depth * norm(axes[2]);
    const Matrix to_space = inverse(axes);
    for (int i = 0; i < n; ++i) {
      // The vertex functions of a quadratic triangle have no mean to give a normal its sign.
      const double share = surface_.faces.front()->element == Element::quadratic
                               ? std::abs(shapes.value[i])
                               : shapes.value[i];
      normals[nodes[i]] += (weight * share) * axes[2];
      areas[nodes[i]] += area * shapes.value[i];
      for (int j = 0; j < n; ++j) {
        const double stiffness = dot(to_space * shapes.gradient[i], to_space * shapes.gradient[j]);
        const auto add_to = [&](Entry& entry) {
          entry.stiffness += area * stiffness;
          entry.mass += area * shapes.value[i] * shapes.value[j];
        };
        add_to(matrix[i * n + j]);
        if (i == j) add_to(diagonal_[nodes[i]]);
      }
    }
  }

  const Surface& surface_;
  std::vector<Entry> diagonal_;
  std::vector<Entry> matrices_;
};

/// The Ritz modes of a rational Krylov space, whose shifts are spread over all the eigenvalues. A
/// few dozen give the response at every frequency.
std::vector<DuctFlow::Mode> duct_modes(const SurfacePoisson& poisson, const Numbers& steady) {
  const auto mass = [&](const Numbers& x) { return poisson.product(0, 1, x); };
  const double least = dot(steady, poisson.product(1, 0, steady)) / dot(steady, mass(steady));
  const double largest = poisson.largest_eigenvalue();
  const double ratio = std::max(1.5, std::pow(largest / least, 1.0 / 40));
  std::vector<Numbers> basis;
  for (int k = 0; least * std::pow(ratio, k) < largest; ++k) {
    Numbers next = poisson.solve(mass(k == 0 ? steady : basis.back()), least * std::pow(ratio, k));
    const double before = dot(next, mass(next));
    for (int pass = 0; pass < 2; ++pass) {
      add(next, -dot(poisson.areas, next), steady);
      const Numbers weighted = mass(next);
      for (const Numbers& known : basis) add(next, -dot(known, weighted), known);
    }
    const double square = dot(next, mass(next));
    if (!(square > 1e-18 * before)) break;
    add(basis.emplace_back(next.size()), 1 / std::sqrt(square), next);
  }
  std::vector<Numbers> stiffness;
  for (const Numbers& one : basis) {
    const Numbers image = poisson.product(1, 0, one);
    Numbers& row = stiffness.emplace_back();
    for (const Numbers& other : basis) row.push_back(dot(other, image));
  }
  diagonalize(stiffness, basis);
  std::vector<DuctFlow::Mode> modes;
  modes.reserve(basis.size());
  for (size_t j = 0; j < basis.size(); ++j)
    modes.push_back({basis[j], stiffness[j][j], dot(basis[j], mass(steady))});
  return modes;
}

}  // namespace

DuctFlow developed_flow(const Surface& surface, Boundary::Profile profile) {
  const SurfacePoisson poisson(surface);
  const bool has_rim = std::count(surface.on_rim.begin(), surface.on_rim.end(), true) > 0;
  const bool is_flat = !has_rim || profile == Boundary::Profile::flat;
  const Numbers ones(surface.points.size(), 1);
  DuctFlow duct;
  for (const Point& normal : poisson.normals)
    duct.directions.push_back((-1 / norm(normal)) * normal);
  duct.speeds = is_flat ? ones : poisson.solve(poisson.areas);
  for (size_t i = 0; i < ones.size(); ++i) duct.speeds[i] *= surface.on_rim[i] ? 0 : 1;
  const double flow = dot(poisson.areas, duct.speeds);
  if (flow == 0) return duct;
  for (double& speed : duct.speeds) speed /= flow;
  if (is_flat || profile != Boundary::Profile::womersley) return duct;
  duct.shear_rate =
      std::sqrt(dot(duct.speeds, poisson.product(1, 0, duct.speeds)) / dot(poisson.areas, ones));
  duct.modes = duct_modes(poisson, duct.speeds);
  return duct;
}

}  // namespace osier
