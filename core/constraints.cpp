#include "core/constraints.hpp"

namespace osier {

Matrix& ConstraintList::projector(int node) {
  if (index_[node] < 0) {
    index_[node] = static_cast<int>(nodes_.size());
    nodes_.push_back(node);
    projectors_.push_back(plus_identity(Matrix{}, 1.0));
  }
  return projectors_[index_[node]];
}

void ConstraintList::fix_along(int node, const Point& normal) {
  // Faces of one plane differ by the rounding of the mesh file.
  constexpr double same_plane = 1e-2;
  Matrix& P = projector(node);
  const Point remaining = P * normal;
  const double size = norm(remaining);
  if (size < same_plane) return;
  P = P - (1 / (size * size)) * outer(remaining, remaining);
  if (trace(P) < 3.5 - dim_) P = Matrix{};  // no direction is left but rounding errors
}

void ConstraintList::copy_from(const ConstraintList& other, int node) {
  if (other.index_[node] >= 0) projector(node) = other.projectors_[other.index_[node]];
}

Constraints::Constraints(const ConstraintList& list)
    : dim(list.dim_),
      nodes(to_device("osier::constraints::nodes", list.nodes_)),
      projectors(to_device("osier::constraints::projectors", list.projectors_)),
      index(to_device("osier::constraints::index", list.index_)) {}

template <class T>
void Constraints::project(const Array<T>& x) const {
  const Constraints self = *this;
  for_each(
      "osier::constraints::project", length(nodes), KOKKOS_LAMBDA(int i) {
        project_strided(self.projectors(i), self.dim, &x(self.nodes(i) * self.dim), 1);
      });
}

template void Constraints::project(const Array<float>&) const;
template void Constraints::project(const Array<double>&) const;

}  // namespace osier
