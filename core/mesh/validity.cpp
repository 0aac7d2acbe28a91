#include "core/mesh/validity.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// The point that gives the largest value.
template <class Value>
Point best_point(const Mesh& mesh, const Value& value) {
  return *std::max_element(mesh.points.begin(), mesh.points.end(),
                           [&](const Point& a, const Point& b) { return value(a) < value(b); });
}

/// Of the plane through three points that are far apart; not finite if all lie on a line.
Point plane_normal(const Mesh& mesh) {
  const Point& origin = mesh.points[0];
  const Point along = best_point(mesh, [&](const Point& p) { return norm(p - origin); }) - origin;
  const auto area = [&](const Point& p) { return cross(along, p - origin); };
  return unit(area(best_point(mesh, [&](const Point& p) { return norm(area(p)); })));
}

/// The rows are the new x, the new y and the normal.
Matrix plane_axes(const Point& normal) {
  const int first = std::abs(normal[0]) > 0.999 ? 1 : 0;
  Point x = -normal[first] * normal;
  x[first] += 1;
  const Point y = cross(normal, unit(x));
  const double largest = *std::max_element(
      y.entries, y.entries + 3, [](double a, double b) { return std::abs(a) < std::abs(b); });
  return {{unit(x), std::copysign(1.0, largest) * y, normal}};
}

Error bad_element(const InputMesh& input, int cell, const std::string& fault) {
  return input_error(fmt::format("{}: element {} at {} {}", input.name, input.cell_tags[cell],
                                 to_text(input.mesh.centre(cell), input.mesh.dim), fault));
}

}  // namespace

void check_coordinates(const InputMesh& input) {
  constexpr double largest = 1e30;
  for (const Point& point : input.mesh.points) {
    if (norm(point) < largest) continue;
    throw input_error(fmt::format("{}: the node at {} lies further than {:g} from the origin.",
                                  input.name, to_text(point, 3), largest));
  }
}

void lay_flat(InputMesh& input) {
  Mesh& mesh = input.mesh;
  const Point origin = mesh.points[0];
  const double tolerance = 1e-6 * extent(mesh);
  const auto furthest_off = [&](const Point& normal) {
    return best_point(mesh, [&](const Point& p) { return std::abs(dot(p - origin, normal)); });
  };
  const auto is_plane = [&](const Point& normal) {
    return !(std::abs(dot(furthest_off(normal) - origin, normal)) > tolerance);
  };
  if (const Point z{{0, 0, 1}}; !is_plane(z)) {
    const Point normal = plane_normal(mesh);
    if (!is_plane(normal)) {
      throw input_error(fmt::format(
          "{}: the mesh has no volume elements, but its node at {} is off the plane "
          "of the others. A surface is not enough: a 3D mesh needs cells, which in Gmsh are those "
          "of a Physical Volume.",
          input.name, to_text(furthest_off(normal), 3)));
    }
    const Matrix axes = plane_axes(normal);
    for (Point& point : mesh.points) point = axes * point;
    for (Group& group : input.boundaries) {
      for (auto& entry : group.directions) entry.second = axes * entry.second;
      for (Point& point : group.strays) point = axes * point;
    }
    input.notices.push_back(
        fmt::format("the mesh is turned into the x-y plane: x runs along the file's {}, y along {}",
                    to_text(axes[0] + Point{}, 3), to_text(axes[1] + Point{}, 3)));
  }
  for (Point& point : mesh.points) point[2] = 0;
  for (Group& group : input.boundaries) {
    for (Point& point : group.strays) point[2] = 0;
  }
}

bool is_usable(const Mesh& mesh, int cell) {
  const CellMap map(mesh, cell);
  const ReferenceCell& reference = mesh.reference(cell);
  const auto inside = map.jacobians_at_gauss_points();
  double total = 0;
  double weights = 0;
  for (size_t q = 0; q < reference.rule.size(); ++q) {
    const double volume = determinant(inside[q]);
    if (!(volume > 0)) return false;
    total += reference.rule[q].weight * volume;
    weights += reference.rule[q].weight;
  }
  // A corner of 180 degrees is usable, and curved edges may open it a little further.
  const double least = -0.02 * total / weights;
  const auto at_nodes = map.jacobians_at_nodes();
  return std::all_of(at_nodes.begin(), at_nodes.begin() + reference.size(),
                     [&](const Matrix& jacobian) { return determinant(jacobian) > least; });
}

void orient_cells(InputMesh& input) {
  Mesh& mesh = input.mesh;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const Shapes& centre = mesh.reference(cell).at_centre;
    if (determinant(CellMap(mesh, cell).jacobian(centre)) < 0) mesh.mirror(cell);
    if (is_usable(mesh, cell)) continue;
    throw bad_element(
        input, cell,
        "is flat, concave or tangled. If it is curved, mesh finer there or, in Gmsh, set "
        "Mesh.HighOrderOptimize = 1.");
  }
}

void check_overlaps(const InputMesh& input) {
  const Mesh& mesh = input.mesh;
  constexpr int unseen = -1;
  constexpr int paired = -2;
  std::vector<CellFace> first_sides(mesh.face_names(), {unseen, 0});
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      CellFace& first = first_sides[mesh.face_name(cell, face)];
      if (first.cell == paired ||
          (first.cell != unseen &&
           dot(face_normal(mesh, cell, face), face_normal(mesh, first.cell, first.face)) > 0)) {
        throw bad_element(input, cell, "overlaps a neighbour.");
      }
      first = {first.cell == unseen ? cell : paired, face};
    }
  }
}

}  // namespace osier
