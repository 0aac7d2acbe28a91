#include "core/space.hpp"

#include <utility>

#include "core/parallel/host_loop.hpp"

namespace osier {
namespace {

std::array<Halo, 2> near_halos(const Communicator& ranks, const LocalMesh& mesh,
                               const Layout& layout) {
  const Sharing sharing = Sharing::of_nodes(ranks, mesh, mesh.owned_cells);
  return {Halo(ranks, sharing, mesh.dim),
          Halo(ranks, sharing, mesh.dim, {0, layout.displacement(0)})};
}

}  // namespace

Vector to_nodal_vector(const std::string& label, const std::vector<Point>& points, int dim) {
  std::vector<double> values;
  values.reserve(points.size() * dim);
  for (const Point& point : points) {
    for (int axis = 0; axis < dim; ++axis) values.push_back(point[axis]);
  }
  return to_device(label, values);
}

std::vector<Point> to_points(const Vector& nodal, int dim) {
  const auto values = to_host(nodal);
  std::vector<Point> points(values.size() / dim);
  for_each_on_host("osier::host::space::points", static_cast<int>(points.size()), [&](size_t node) {
    for (int axis = 0; axis < dim; ++axis) points[node][axis] = values[node * dim + axis];
  });
  return points;
}

Space::Space(const Communicator& ranks, LocalMesh mesh)
    : ranks_(ranks),
      mesh_(std::move(mesh)),
      layout_{mesh_.dim, mesh_.nodes(), mesh_.cells()},
      coordinates_(to_nodal_vector("osier::space::coordinates", mesh_.points, mesh_.dim)),
      near_(near_halos(ranks, mesh_, layout_)),
      nodes_(ranks, Sharing::of_nodes(ranks, mesh_, mesh_.cells()), mesh_.dim),
      cells_(ranks, Sharing::of_cells(ranks, mesh_), pressures_per_cell(mesh_.dim)) {}

std::function<bool(int)> Space::ghost_test(int width) const {
  if (mesh_.owned_cells == mesh_.cells()) return {};
  return [this, width](int entry) {
    return entry / width < mesh_.nodes() && !mesh_.owns_node(entry / width);
  };
}

void Space::fill_ghost_cells(Fields fields, const Vector& x) const {
  nodes_.fill_ghosts(x);
  if (fields != Fields::nodal) cells_.fill_ghosts(pressure(x));
  if (fields == Fields::coupled) nodes_.fill_ghosts(displacement(x));
}

}  // namespace osier
