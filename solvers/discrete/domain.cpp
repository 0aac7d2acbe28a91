#include "solvers/discrete/domain.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/mesh/ordering.hpp"
#include "core/text.hpp"
#include "solvers/discrete/face_conditions.hpp"

namespace osier {
namespace {

/// A name wins over a number that reads the same. Gmsh lets several groups share one.
std::vector<int> find_members(const std::vector<Group>& groups, const std::string& name) {
  std::vector<int> members;
  for (const bool by_number : {false, true}) {
    for (const Group& group : groups) {
      if ((by_number ? std::to_string(group.number) : group.name) != name) continue;
      members.insert(members.end(), group.members.begin(), group.members.end());
    }
    if (!members.empty()) break;
  }
  return members;
}

Error unknown_group(const InputMesh& input, bool wants_region, const std::string& name,
                    const std::string& origin) {
  std::vector<std::string> names;
  for (const Group& group : wants_region ? input.regions : input.boundaries) {
    names.push_back(group.name);
  }
  const bool other_kind =
      !find_members(wants_region ? input.boundaries : input.regions, name).empty();
  const std::string hint = !other_kind    ? suggestion(name, names)
                           : wants_region ? " That is a group of faces, not of cells."
                                          : " That is a group of cells, not of faces.";
  return input_error(fmt::format("{}: \"{}\" matches no group in {}.{}\n  {}: {}", origin, name,
                                 input.name, hint, wants_region ? "Regions" : "Boundary groups",
                                 to_text(names)));
}

Material make_material(const FluidRegion& fluid) {
  const auto& [at_high_shear, time, n, a] = fluid.thinning;
  return {-1, fluid.density, {fluid.viscosity, at_high_shear, time, n, a}, {}, true};
}

Material make_material(const SolidRegion& solid) {
  const auto models = solid_models();
  const auto row = std::find(models.begin(), models.end(), solid.model);
  require(row != models.end(), "the solid model is a known one");
  const double mu = solid.shear_modulus;
  const double nu = solid.poisson_ratio;
  const bool incompressible = nu == 0.5;
  return {static_cast<int>(row - models.begin()),
          solid.density,
          {},
          {incompressible ? 0 : 2 * mu * nu / (1 - 2 * nu), mu, solid.c2},
          incompressible};
}

}  // namespace

std::vector<std::string> solid_models() { return SolidLaws::names(); }

Domain::Domain(const Problem& given) : problem(given), input_(given.mesh) {
  if (problem.fluid) {
    regions.push_back(&*problem.fluid);
    materials.push_back(make_material(*problem.fluid));
  }
  for (const SolidRegion& solid : problem.solids) {
    regions.push_back(&solid);
    materials.push_back(make_material(solid));
  }
  require(!regions.empty(), "a problem has a fluid or a solid");
  select_cells();
  extent = osier::extent(mesh);
  neighbours = face_neighbours(mesh);
  conditions = bind_boundaries(*this);
  find_sealed_bodies();
}

void Domain::select_cells() {
  std::vector<int> input_region(input_.mesh.cells(), -1);
  std::vector<int> cells;
  for (int region = 0; region < static_cast<int>(regions.size()); ++region) {
    const std::string& origin = regions[region]->origin;
    std::vector<int> own;
    for (const std::string& name : regions[region]->groups) {
      const auto members = find_members(input_.regions, name);
      if (members.empty()) throw unknown_group(input_, true, name, origin);
      for (const int cell : members) {
        const int before = std::exchange(input_region[cell], region);
        if (before < 0) own.push_back(cell);
        if (before < 0 || before == region) continue;
        throw input_error(fmt::format("{}: element {} of \"{}\" already belongs to {}.", origin,
                                      input_.cell_tags[cell], name, regions[before]->origin));
      }
    }
    sort_in_space(input_.mesh, own);
    cells.insert(cells.end(), own.begin(), own.end());
    region_of.resize(cells.size(), region);
  }
  mesh = submesh(input_.mesh, cells, input_nodes_);
  input_cells = std::move(cells);
}

std::vector<bool> Domain::interface_faces() const {
  // Faces toward cells that the case leaves out count, so that it can drop the fluid or the solid.
  const Lists cells_at = cells_at_nodes(input_.mesh);
  std::vector<bool> marked(mesh.nodes());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
      const int name = mesh.face_name(cell, face);
      const int other = neighbours[cell][face];
      marked[name] = other < 0
                         ? cells_at[input_nodes_[name]].size() == 2 && !(has_fluid() && has_solid())
                         : is_fluid(cell) != is_fluid(other);
    }
  }
  return marked;
}

std::vector<bool> Domain::faces_of(const std::string& group, const std::string& origin) const {
  const auto members = find_members(input_.boundaries, group);
  if (members.empty()) {
    if (group == "interface") return interface_faces();
    throw unknown_group(input_, false, group, origin);
  }
  std::vector<bool> in_input(input_.mesh.nodes());
  for (const int face : members) in_input[face] = true;
  std::vector<bool> marked;
  marked.reserve(input_nodes_.size());
  for (const int node : input_nodes_) marked.push_back(in_input[node]);
  return marked;
}

std::vector<std::string> Domain::groups_at(int face_name) const {
  std::vector<std::string> names;
  for (const Group& group : input_.boundaries) {
    if (std::binary_search(group.members.begin(), group.members.end(), input_nodes_[face_name])) {
      names.push_back(group.name);
    }
  }
  return names;
}

std::vector<int> Domain::connected_cells(int start, const std::function<bool(int)>& belongs,
                                         std::vector<bool>& seen) const {
  std::vector<int> cells{start};
  seen[start] = true;
  for (size_t i = 0; i < cells.size(); ++i) {
    for (const int other : neighbours[cells[i]]) {
      if (other < 0 || seen[other] || !belongs(other)) continue;
      seen[other] = true;
      cells.push_back(other);
    }
  }
  return cells;
}

void Domain::find_sealed_bodies() {
  const bool at_rest = !problem.time;
  sealed_body_of.assign(mesh.cells(), -1);
  std::vector<bool> seen(mesh.cells());
  for (int start = 0; start < mesh.cells(); ++start) {
    if (seen[start] || !material(start).incompressible) continue;
    const auto belongs = [&](int cell) {
      return material(cell).incompressible && (!at_rest || is_fluid(cell) == is_fluid(start));
    };
    const auto is_held = [&](int cell) {
      for (int face = 0; face < faces_per_cell(mesh.dim); ++face) {
        const int other = neighbours[cell][face];
        // At rest a solid stops the fluid as a wall does.
        if (other < 0 ? !conditions[cell][face].holds_normal()
                      : !belongs(other) && !(at_rest && is_fluid(cell))) {
          return false;
        }
      }
      return true;
    };
    const auto body = connected_cells(start, belongs, seen);
    if (!std::all_of(body.begin(), body.end(), is_held)) continue;
    for (const int cell : body) sealed_body_of[cell] = sealed_bodies;
    ++sealed_bodies;
  }
}

}  // namespace osier
