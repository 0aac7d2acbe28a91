#include <algorithm>
#include <map>
#include <utility>

#include "core/parallel/host_loop.hpp"
#include "solvers/output/wall.hpp"

// The fluid's momentum row of a wetted node is r = (phi, sigma n), over all wetted faces. So the
// viscous traction t on the wall follows from
//   (phi, t)_wall = -r + (phi, sigma n)_rim - (phi, p n)_wall,
// with the discrete pressure on the faces as they are. No level of pressure is left in it, which a
// node's normal could mistake for shear.
//
// Both t and phi are of first order, whatever the element. The rows of single nodes are too rough:
// the vertices of quadratic triangles have no area to divide by, and the edges of a faceted wall
// are corners of the flow. Linear cells have no rows to gather, and lump the mass instead.

namespace osier {
namespace {

template <class T>
using ByFaceNode = std::array<T, 9>;
template <class T>
using ByCorner = std::array<T, 4>;

/// The functions of first order on one kind of face.
struct TractionBasis {
  explicit TractionBasis(const ReferenceCell& face);

  /// The node at which each is one.
  std::vector<int> nodes;
  std::vector<Shapes> at_points;
  std::vector<Shapes> at_nodes;
};

TractionBasis::TractionBasis(const ReferenceCell& face) {
  const ReferenceCell& element = ReferenceCell::of(face.shape, Element::linear);
  for (const Point& node : element.nodes) nodes.push_back(face.node_at(node));
  for (const QuadraturePoint& point : face.rule)
    at_points.push_back(element.shapes(point.position));
  for (const Point& node : face.nodes) at_nodes.push_back(element.shapes(node));
}

/// Integrals over one deformed face of the wall.
struct WallFace {
  const TractionBasis* basis;
  ByFaceNode<int> places;
  /// Of the basis, with the places of its nodes.
  ByCorner<ByCorner<double>> mass;
  ByCorner<int> unknowns;
  int size;
  ByFaceNode<Point> pressure_forces;
  /// At the nodes, times the face's area.
  ByFaceNode<Point> normals;
};

WallFace integrate_face(const Wall& wall, const HostSolution& solution, const CellFace& at,
                        const TractionBasis& basis) {
  const ReferenceCell::Face& side = wall.side(at);
  const int count = side.reference->size();
  WallFace face{};
  face.basis = &basis;
  face.size = static_cast<int>(basis.nodes.size());
  for (int k = 0; k < count; ++k) face.places[k] = wall.place(at, k);
  for (int i = 0; i < face.size; ++i) face.unknowns[i] = face.places[basis.nodes[i]];

  const auto cell = solution.on(at.cell);
  const bool is_lumped = side.reference->element == Element::linear;
  double whole_area = 0;
  for (int q = 0; q < static_cast<int>(side.at_points.size()); ++q) {
    const Sample here = cell.at(side.at_points[q]);
    const Point area = side.weight(q) * side.area_vector(here.jacobian);
    const double size = norm(area);
    whole_area += size;
    for (int k = 0; k < count; ++k)
      face.pressure_forces[k] += (side.at_points[q].value[side.nodes[k]] * here.pressure) * area;
    const auto& phi = basis.at_points[q].value;
    for (int i = 0; i < face.size; ++i) {
      for (int j = 0; j < face.size; ++j) face.mass[i][is_lumped ? i : j] += size * phi[i] * phi[j];
    }
  }

  const LocalMesh& mesh = wall.level.mesh();
  for (int k = 0; k < count; ++k) {
    Matrix tangents{};
    for (int j = 0; j < count; ++j) {
      const int node = wall.nodes[face.places[j]];
      tangents += outer(side.reference->at_nodes[k].gradient[j],
                        mesh.points[node] + solution.displacement[node]);
    }
    const Point normal = cross(tangents[0], mesh.dim == 2 ? Point{{0, 0, 1}} : tangents[1]);
    if (norm(normal) > 0) face.normals[k] = whole_area * unit(normal);
  }
  return face;
}

bool slips(const Wall& wall, const CellFace& at) {
  const int coarse = wall.level.mesh().coarse_cell(at.cell);
  return wall.level.domain.conditions[coarse][at.face].kind == FaceCondition::Kind::slip;
}

/// The test functions of the wall's rim reach onto other faces.
void add_rim_forces(const Wall& wall, const HostSolution& solution, std::vector<Point>& forces) {
  for (const CellFace& at : wall.rim_faces) {
    const ReferenceCell::Face& side = wall.side(at);
    const auto cell = solution.on(at.cell);
    int q = 0;
    for (const Shapes& shapes : side.at_points) {
      const Sample here = cell.at(shapes);
      const Point area = side.weight(q++) * side.area_vector(here.jacobian);
      Point force = here.stress * area;
      if (slips(wall, at)) force = (dot(force, area) / dot(area, area)) * area;
      for (int k = 0; k < side.reference->size(); ++k) {
        const int place = wall.place(at, k);
        if (place >= 0) forces[place] += shapes.value[side.nodes[k]] * force;
      }
    }
  }
}

/// Calls `use(place, unknown, weight)` for each term of the basis' value at each node, once.
template <class Use>
void for_each_weight(const Wall& wall, const std::vector<WallFace>& faces, const Use& use) {
  std::vector<bool> seen(wall.size());
  for (const WallFace& face : faces) {
    for (size_t k = 0; k < face.basis->at_nodes.size(); ++k) {
      if (seen[face.places[k]]) continue;
      seen[face.places[k]] = true;
      for (int i = 0; i < face.size; ++i)
        use(face.places[k], face.unknowns[i], face.basis->at_nodes[k].value[i]);
    }
  }
}

/// Solves with the mass matrix by conjugate gradients. Scaled by its diagonal, it is well
/// conditioned on any mesh.
std::vector<Point> divide_by_mass(const Wall& wall, const std::vector<WallFace>& faces,
                                  std::vector<Point> residual) {
  constexpr double tolerance = 1e-10;
  constexpr int most_iterations = 200;
  const Communicator& ranks = wall.level.ranks();
  std::vector<double> diagonal(wall.size());
  for (const WallFace& face : faces) {
    for (int i = 0; i < face.size; ++i) diagonal[face.unknowns[i]] += face.mass[i][i];
  }
  std::vector<int> own;
  for (int place = 0; place < wall.size(); ++place) {
    if (wall.owns(place) && diagonal[place] > 0) own.push_back(place);
  }
  const auto sum = [&](const auto& term) {
    double total = 0;
    for (const int i : own) total += term(i);
    return ranks.sum(total);
  };
  const auto measure = [&] {
    return sum([&](int i) { return dot(residual[i], residual[i]) / diagonal[i]; });
  };
  std::vector<Point> x(wall.size());
  std::vector<Point> direction(wall.size());
  std::vector<Point> product;
  const double first = measure();
  double now = first;
  double kept = 0;
  for (int k = 0; k < most_iterations && now > tolerance * tolerance * first; ++k) {
    for (const int i : own) direction[i] = (1 / diagonal[i]) * residual[i] + kept * direction[i];
    wall.fill_ghosts(direction);
    product.assign(wall.size(), {});
    for (const WallFace& face : faces) {
      for (int i = 0; i < face.size; ++i) {
        for (int j = 0; j < face.size; ++j)
          product[face.unknowns[i]] += face.mass[i][j] * direction[face.unknowns[j]];
      }
    }
    const double step = now / sum([&](int i) { return dot(direction[i], product[i]); });
    for (const int i : own) {
      x[i] += step * direction[i];
      residual[i] += -step * product[i];
    }
    const double before = std::exchange(now, measure());
    kept = now / before;
  }
  wall.fill_ghosts(x);
  return x;
}

/// The pressure of linear cells has an error of first order on inlets and outlets, which passes for
/// shear on their rims. So these nodes take the mean of their neighbours on the wall.
void extend_to_open_rims(const Wall& wall, const std::vector<WallFace>& faces,
                         std::vector<Point>& traction) {
  std::vector<Point> on_rim(wall.size());
  for (const CellFace& at : wall.rim_faces) {
    for (int k = 0; k < wall.side(at).reference->size() && !slips(wall, at); ++k) {
      if (const int place = wall.place(at, k); place >= 0) on_rim[place][0] = 1;
    }
  }
  wall.fill_ghosts(on_rim);
  std::vector<Point> sums(wall.size());
  std::vector<double> weights(wall.size());
  for (const WallFace& face : faces) {
    for (int i = 0; i < face.size; ++i) {
      for (int j = 0; j < face.size; ++j) {
        if (on_rim[face.unknowns[i]][0] == 0 || on_rim[face.unknowns[j]][0] > 0) continue;
        sums[face.unknowns[i]] += face.mass[j][j] * traction[face.unknowns[j]];
        weights[face.unknowns[i]] += face.mass[j][j];
      }
    }
  }
  for (int place = 0; place < wall.size(); ++place) {
    if (weights[place] > 0) traction[place] = (1 / weights[place]) * sums[place];
  }
  wall.fill_ghosts(traction);
}

/// The rows of linear tetrahedra scatter with the shapes of the cells. This gives each corner of
/// their faces the mean of the three, which keeps the force.
void smooth_on_tetrahedra(const Wall& wall, const std::vector<WallFace>& faces,
                          std::vector<Point>& traction) {
  std::vector<Point> changes(wall.size());
  std::vector<double> areas(wall.size());
  for (size_t f = 0; f < faces.size(); ++f) {
    const WallFace& face = faces[f];
    const bool is_rough =
        wall.level.mesh().reference(wall.faces[f].cell).shape == Shape::tetrahedron;
    for (int i = 0; i < face.size; ++i) {
      const int place = face.unknowns[i];
      areas[place] += face.mass[i][i];
      for (int j = 0; j < face.size && is_rough; ++j)
        changes[place] += (face.mass[i][i] / 3) * (traction[face.unknowns[j]] - traction[place]);
    }
  }
  for (int place = 0; place < wall.size(); ++place)
    traction[place] += (1 / areas[place]) * changes[place];
  wall.fill_ghosts(traction);
}

}  // namespace

std::vector<Point> recover_shear(const Wall& wall, const HostSolution& solution,
                                 const std::vector<Point>& rows) {
  std::map<const ReferenceCell*, TractionBasis> bases;
  for (const CellFace& at : wall.faces)
    bases.try_emplace(wall.side(at).reference, *wall.side(at).reference);
  std::vector<WallFace> faces(wall.faces.size());
  for_each_on_host("osier::host::output::wall_faces", static_cast<int>(faces.size()), [&](int i) {
    const CellFace& at = wall.faces[i];
    faces[i] = integrate_face(wall, solution, at, bases.at(wall.side(at).reference));
  });

  std::vector<Point> forces;
  for (const int node : wall.nodes) forces.push_back(-1.0 * rows[node]);
  add_rim_forces(wall, solution, forces);
  std::vector<Point> normals(wall.size());
  for (const WallFace& face : faces) {
    for (size_t k = 0; k < face.basis->at_nodes.size(); ++k) {
      forces[face.places[k]] += -1.0 * face.pressure_forces[k];
      normals[face.places[k]] += face.normals[k];
    }
  }
  wall.fill_ghosts(forces);
  wall.fill_ghosts(normals);

  std::vector<Point> tested(wall.size());
  for_each_weight(wall, faces, [&](int place, int unknown, double weight) {
    tested[unknown] += weight * forces[place];
  });
  std::vector<Point> coefficients = divide_by_mass(wall, faces, std::move(tested));
  if (wall.level.domain.element() == Element::linear) {
    extend_to_open_rims(wall, faces, coefficients);
    smooth_on_tetrahedra(wall, faces, coefficients);
  }
  std::vector<Point> shear(wall.level.mesh().nodes());
  for_each_weight(wall, faces, [&](int place, int unknown, double weight) {
    shear[wall.nodes[place]] += weight * coefficients[unknown];
  });
  for (int place = 0; place < wall.size(); ++place) {
    // On the free edge of a thin wall the normals of its two sides may cancel.
    const Point& normal = normals[place];
    Point& traction = shear[wall.nodes[place]];
    if (norm(normal) > 0) traction += (-dot(traction, normal) / dot(normal, normal)) * normal;
  }
  return shear;
}

}  // namespace osier
