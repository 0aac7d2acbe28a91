#include "solvers/discrete/boundary_conditions.hpp"

#include <algorithm>
#include <map>

#include "core/mesh/cell_map.hpp"

namespace osier {

using Kind = FaceCondition::Kind;

BoundaryConditions::BoundaryConditions(const Domain& domain, const Space& space)
    : space_(space), viscosity_(domain.materials.front().viscosity) {
  const LocalMesh& mesh = space.mesh();
  std::vector<int> solid(mesh.nodes());
  std::vector<Face> faces;
  std::vector<int> loaded_nodes;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const int coarse = mesh.coarse_cell(cell);
    const bool fluid = domain.is_fluid(coarse);
    if (!fluid) {
      std::for_each(mesh.nodes_of(cell), mesh.nodes_of(cell + 1), [&](int n) { solid[n] = 1; });
    }
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      const FaceCondition& condition = domain.conditions[coarse][face];
      if (condition.boundary == nullptr || !mesh.on_coarse_face(cell, face)) continue;
      faces.push_back({cell, face, fluid, &condition});
      const Boundary& entry = *condition.boundary;
      const bool has_load =
          entry.pressure || !entry.traction.empty() || entry.type == Boundary::Type::outflow;
      if (cell >= mesh.owned_cells || condition.kind > Kind::slip || !has_load) continue;
      loaded_.push_back(faces.back());
      for (int k = 0; k < nodes_per_face(mesh.dim); ++k) {
        loaded_nodes.push_back(mesh.nodes_of(cell)[face_node(mesh.dim, face, k)]);
      }
    }
  }
  in_solid = to_device("osier::boundary::in_solid", solid);
  loaded_faces = LoadedFaces(space, loaded_nodes);
  constrain(faces, solid);
}

void BoundaryConditions::constrain(const std::vector<Face>& faces, const std::vector<int>& solid) {
  const LocalMesh& mesh = space_.mesh();
  ConstraintList momentum(mesh.dim, mesh.nodes());
  ConstraintList mesh_motion(mesh.dim, mesh.nodes());
  std::map<int, const Face*> governing;
  // Among equals the later entry wins, whatever the order of the cells.
  const auto precedence = [](const Face* face) {
    return std::pair(face->condition->kind == Kind::wall, face->condition->boundary);
  };
  for (const Face& face : faces) {
    const FaceCondition& condition = *face.condition;
    for (int k = 0; k < nodes_per_face(mesh.dim); ++k) {
      const int node = mesh.nodes_of(face.cell)[face_node(mesh.dim, face.face, k)];
      if (face.fluid && solid[node] != 0) continue;
      if (condition.normal) {
        mesh_motion.fix_along(node, *condition.normal);
        if (condition.kind == Kind::slip) momentum.fix_along(node, *condition.normal);
      } else {
        mesh_motion.fix(node);
      }
      if (condition.kind <= Kind::slip) continue;
      momentum.fix(node);
      const Face*& chosen = governing.emplace(node, &face).first->second;
      if (precedence(chosen) < precedence(&face)) chosen = &face;
    }
  }
  for (const auto& [node, face] : governing) {
    if (face->condition->kind != Kind::prescribed || !mesh.owns_node(node)) continue;
    const Boundary& entry = *face->condition->boundary;
    prescribed_.push_back({node, face->fluid, face->fluid ? &entry.velocity : &entry.displacement});
  }

  ConstraintList velocities = momentum;
  ConstraintList displacements(mesh.dim, mesh.nodes());
  for (int node = 0; node < mesh.nodes(); ++node) {
    displacements.copy_from(solid[node] != 0 ? momentum : mesh_motion, node);
    if (solid[node] == 0) continue;
    mesh_motion.fix(node);
    velocities.fix(node);
  }
  momentum_rows = Constraints(momentum);
  mesh_motion_rows = Constraints(mesh_motion);
  velocities_ = Constraints(velocities);
  displacements_ = Constraints(displacements);
}

void BoundaryConditions::set_time(double time) {
  time_ = time;
  const LocalMesh& mesh = space_.mesh();
  std::vector<SurfaceLoad> loads;
  space_.ranks().share_errors([&] {
    for (const Face& face : loaded_) {
      const Boundary& entry = *face.condition->boundary;
      const CellMap map(mesh, face.cell);
      for (const Shapes& shapes : shapes_at_face_gauss_points(mesh.dim, face.face)) {
        const Point position = map.value(shapes);
        const bool outflow = face.fluid && entry.type == Boundary::Type::outflow;
        loads.push_back({entry.pressure ? entry.pressure(position, time) : 0,
                         evaluate(entry.traction, position, time), outflow ? viscosity_ : 0});
      }
    }
  });
  upload(loads, loaded_faces.loads);
}

Vector BoundaryConditions::defect(Fields fields, const Vector& state, double load) const {
  const Layout& layout = space_.layout();
  std::vector<int> entries;
  std::vector<double> values;
  space_.ranks().share_errors([&] {
    for (const auto& [node, fluid, field] : prescribed_) {
      const Point value = evaluate(*field, space_.mesh().points[node], time_);
      for (int axis = 0; axis < layout.dim; ++axis) {
        entries.push_back(fluid ? layout.velocity(node, axis) : layout.displacement(node, axis));
        values.push_back(load * value[axis]);
      }
    }
  });
  // (I - P) (g - x), where g is zero wherever no value is prescribed.
  Vector change = uninitialized<double>("osier::boundary::defect", state.size());
  assign(change, -1, state);
  add_at(change, entries, values);
  const Vector free_part = clone("osier::boundary::free_part", change);
  velocities_.project(free_part);
  if (fields == Fields::coupled) displacements_.project(space_.displacement(free_part));
  add(change, -1, free_part);
  return change;
}

}  // namespace osier
