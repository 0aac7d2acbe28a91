#include "solvers/fsi/developed_flow.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"

namespace osier {
namespace {

using Values = std::vector<double>;

/// Poisson's equation on the surface, with a source of one.
class SurfacePoisson {
 public:
  explicit SurfacePoisson(const Surface& surface)
      : normals(surface.points.size()),
        surface_(surface),
        source_(normals.size()),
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

  /// By conjugate gradients: the surface is small beside the volume.
  Values solve() const {
    Values x(source_.size());
    Values r = source_;
    Values direction(x.size());
    double first = 0;
    double before = 1;
    for (size_t iteration = 0; iteration < 100 + 10 * x.size(); ++iteration) {
      Values z(x.size());
      for (size_t i = 0; i < x.size(); ++i) z[i] = surface_.on_rim[i] ? 0 : r[i] / diagonal_[i];
      const double size = std::inner_product(r.begin(), r.end(), z.begin(), 0.0);
      if (iteration == 0) first = size;
      if (size <= 1e-26 * first) return x;
      for (size_t i = 0; i < x.size(); ++i) direction[i] = z[i] + size / before * direction[i];
      const Values y = product(direction);
      const double step = size / std::inner_product(y.begin(), y.end(), direction.begin(), 0.0);
      for (size_t i = 0; i < x.size(); ++i) {
        x[i] += step * direction[i];
        r[i] -= step * y[i];
      }
      before = size;
    }
    throw input_error(
        "one part of the inlet has a rim and another has none. Give each its own group.");
  }

  /// Outward, and of any length.
  std::vector<Point> normals;

 private:
  void add_point(const int* nodes, int n, const Shapes& shapes, double weight, double* matrix) {
    Matrix axes{};
    for (int k = 0; k < n; ++k) axes += outer(shapes.gradient[k], surface_.points[nodes[k]]);
    if (surface_.dim == 2) axes[1] = {{0, 0, 1}};
    axes[2] = cross(axes[0], axes[1]);
    double radius = surface_.axisymmetric ? 0 : 1;
    for (int k = 0; k < n && surface_.axisymmetric; ++k)
      radius += shapes.value[k] * surface_.points[nodes[k]][1];
    const double area = weight * radius * norm(axes[2]);
    const Matrix to_space = inverse(axes);
    for (int i = 0; i < n; ++i) {
      // The vertex functions of a quadratic triangle have no mean to give a normal its sign.
      const double share = surface_.faces.front()->element == Element::quadratic
                               ? std::abs(shapes.value[i])
                               : shapes.value[i];
      normals[nodes[i]] += (weight * share) * axes[2];
      source_[nodes[i]] += area * shapes.value[i];
      for (int j = 0; j < n; ++j) {
        const double entry =
            area * dot(to_space * shapes.gradient[i], to_space * shapes.gradient[j]);
        matrix[i * n + j] += entry;
        if (i == j) diagonal_[nodes[i]] += entry;
      }
    }
  }

  Values product(const Values& x) const {
    const int* nodes = surface_.face_nodes.data();
    const double* entry = matrices_.data();
    Values y(x.size());
    for (const ReferenceCell* face : surface_.faces) {
      const int n = face->size();
      for (int k = 0; k < n * n; ++k) y[nodes[k / n]] += *entry++ * x[nodes[k % n]];
      nodes += n;
    }
    return y;
  }

  const Surface& surface_;

  Values source_;
  Values diagonal_;
  Values matrices_;
};

}  // namespace

std::vector<Point> developed_flow(const Surface& surface, bool is_flat) {
  const SurfacePoisson poisson(surface);
  const bool has_rim = std::count(surface.on_rim.begin(), surface.on_rim.end(), true) > 0;
  Values speed = has_rim && !is_flat ? poisson.solve() : Values(surface.points.size(), 1);
  for (size_t i = 0; i < speed.size(); ++i) speed[i] *= surface.on_rim[i] ? 0 : 1;
  std::vector<Point> velocity = poisson.normals;
  for (size_t i = 0; i < speed.size(); ++i)
    velocity[i] = (-speed[i] / norm(velocity[i])) * velocity[i];
  return velocity;
}

}  // namespace osier
