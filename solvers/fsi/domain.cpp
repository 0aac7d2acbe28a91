#include "solvers/fsi/domain.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/io/gmsh.hpp"
#include "core/mesh/bounds.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/mesh/contacts.hpp"
#include "core/mesh/cutting.hpp"
#include "core/mesh/ordering.hpp"
#include "core/mesh/subdivision.hpp"
#include "core/text.hpp"
#include "solvers/fsi/face_conditions.hpp"
#include "solvers/fsi/materials.hpp"
#include "solvers/fsi/mesh_fitting.hpp"
#include "solvers/fsi/overlaps.hpp"
#include "solvers/fsi/point_location.hpp"
#include "solvers/fsi/thin_walls.hpp"

namespace osier {
namespace {

/// A name wins over a number that reads the same. Gmsh lets several groups share one.
std::vector<const Group*> find_groups(const std::vector<Group>& groups, const std::string& name) {
  std::vector<const Group*> found;
  for (const bool by_number : {false, true}) {
    for (const Group& group : groups) {
      if ((by_number ? std::to_string(group.number) : group.name) == unpadded(name))
        found.push_back(&group);
    }
    if (!found.empty()) break;
  }
  return found;
}

std::vector<int> find_members(const std::vector<Group>& groups, const std::string& name) {
  std::vector<int> members;
  for (const Group* group : find_groups(groups, name)) {
    members.insert(members.end(), group->members.begin(), group->members.end());
  }
  return members;
}

/// Those of a part that the mesh leaves out do no harm.
void refuse_strays(const Mesh& mesh, const Group& group, const std::string& origin) {
  for (const Point& stray : group.strays) {
    if (locate_in(mesh, stray).empty()) continue;
    throw input_error(fmt::format(
        "{}: the element of \"{}\" at {} is no cell's face, so it could have no effect. Make it "
        "part of the mesh: in Gmsh, embed it with \"{}\", or use BooleanFragments.",
        origin, printable(group.name), to_text(stray, mesh.dim),
        mesh.dim == 2 ? "Curve{..} In Surface{..}" : "Surface{..} In Volume{..}"));
  }
}

Error unknown_group(const InputMesh& input, bool wants_region, const std::string& name,
                    const std::string& origin) {
  std::vector<std::string> names;
  for (const Group& group : wants_region ? input.regions : input.boundaries) {
    names.push_back(printable(group.name));
  }
  const auto& unusable = input.unusable_groups;
  const bool other_kind =
      !find_members(wants_region ? input.boundaries : input.regions, name).empty();
  std::string hint = suggestion(name, names);
  if (other_kind) {
    hint = wants_region ? " That is a group of faces, not of cells."
                        : " That is a group of cells, not of faces.";
  } else if (std::count(unusable.begin(), unusable.end(), name) > 0) {
    hint = " The group of that name holds neither cells nor faces of cells.";
  }
  return input_error(fmt::format("{}: \"{}\" matches no group in {}.{}\n  {}: {}", origin, name,
                                 input.name, hint, wants_region ? "Regions" : "Boundary groups",
                                 to_text(names)));
}

}  // namespace

FaceConditions::FaceConditions(const Mesh& mesh, const std::vector<std::array<int, 6>>& neighbours)
    : row_of_(mesh.cells()) {
  int rows = 1;
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const int* const first = neighbours[cell].data();
    if (std::count(first, first + mesh.faces_of(cell), -1) > 0) row_of_[cell] = rows++;
  }
  rows_.resize(rows);
}

Domain::Domain(const Problem& given)
    : problem(given), notices(given.mesh.notices), input_(given.mesh) {
  notices.insert(notices.end(), given.notices.begin(), given.notices.end());
  if (problem.fluid) {
    regions.push_back(&*problem.fluid);
    materials.push_back(make_material(*problem.fluid, problem));
  }
  for (const SolidRegion& solid : problem.solids) {
    regions.push_back(&solid);
    materials.push_back(make_material(solid, problem));
  }
  require(!regions.empty(), "a problem has a fluid or a solid");
  select_cells();
  settle_varying_materials(*this);
  join_fluid_and_solid(*this);
  neighbours = face_neighbours(mesh);
  check_bodies_are_apart(*this);
  if (mesh.element == Element::linear && problem.refine > 0) mesh = raise_order(mesh);
  bind_faces();
  for (std::string& text : thin_wall_notices(*this)) notices.push_back(std::move(text));
}

bool Domain::moves() const {
  const auto is_moved = [](const Boundary& entry) { return !entry.motion.empty(); };
  return has_solid() || std::any_of(problem.boundaries.begin(), problem.boundaries.end(), is_moved);
}

void Domain::cut_baffles() {
  std::vector<bool> baffles;
  for (const Boundary& entry : problem.boundaries) {
    if (entry.type != Boundary::Type::wall && entry.type != Boundary::Type::slip &&
        entry.motion.empty())
      continue;
    const std::vector<bool> in_group = faces_of(entry.group, entry.origin);
    for_each_face([&](int cell, int face) {
      const int other = neighbours[cell][face];
      if (other < 0 || !in_group[mesh.face_name(cell, face)] || !is_fluid(cell) || !is_fluid(other))
        return;
      baffles.resize(in_group.size());
      baffles[mesh.face_name(cell, face)] = true;
    });
  }
  if (baffles.empty()) return;
  cut_along(mesh, baffles);
  neighbours = face_neighbours(mesh);
}

void Domain::bind_faces() {
  cut_baffles();
  snap_boundaries(*this);
  extent = osier::extent(mesh);
  typical_depth = depth_at(bounds_of(mesh).centre());
  conditions = bind_boundaries(*this);
  bodies = find_bodies(*this);
}

void Domain::refine_native_cells() {
  const size_t said = notices.size();
  for (int round = 1; round <= problem.refine && mesh.is_native(); ++round) {
    Subdivision finer = subdivide(mesh, round < problem.refine ? Element::quadratic : element());
    for (int cell = 0; cell < finer.mesh.cells(); ++cell) {
      for (std::int8_t& face : finer.parent_faces[cell]) {
        if (face >= 0) face = static_cast<std::int8_t>(input_face(finer.parents[cell], face));
      }
    }
    input_faces_ = std::move(finer.parent_faces);
    for (std::vector<int>* of_cells : {&region_of, &input_cells}) {
      std::vector<int> inherited = finer.parents;
      for (int& value : inherited) value = (*of_cells)[value];
      *of_cells = std::move(inherited);
    }
    mesh = std::move(finer.mesh);
    neighbours = face_neighbours(mesh);
    bind_faces();
  }
  notices.resize(said);
}

std::optional<Domain> immersed_domain_of(const Problem& problem) {
  if (!problem.immersed) return std::nullopt;
  std::optional<Domain> domain(std::in_place, problem.immersed->solid);
  for (std::string& text : domain->notices) text.insert(0, "in the immersed solid, ");
  return domain;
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
    if (const auto& shapes = input_.mesh.shapes; !shapes.empty()) {
      std::stable_sort(own.begin(), own.end(), [&](int a, int b) { return shapes[a] < shapes[b]; });
    }
    cells.insert(cells.end(), own.begin(), own.end());
    region_of.resize(cells.size(), region);
  }
  std::vector<int> input_nodes;
  mesh = submesh(input_.mesh, cells, input_nodes);
  input_cells = std::move(cells);
  if (mesh.cells() == input_.mesh.cells()) return;
  notices.push_back(
      fmt::format("{} of the mesh's {} cells are in no region of the case, and left out",
                  input_.mesh.cells() - mesh.cells(), input_.mesh.cells()));
}

std::vector<bool> Domain::from_input(const std::vector<int>& faces) const {
  std::vector<bool> in_input(input_.mesh.face_names());
  for (const int face : faces) in_input[face] = true;
  std::vector<bool> marked(mesh.face_names());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      const int there = input_face(cell, face);
      if (there < 0 || !in_input[input_.mesh.face_name(input_cells[cell], there)]) continue;
      marked[mesh.face_name(cell, face)] = true;
    }
  }
  return marked;
}

std::vector<bool> Domain::interface_faces() const {
  const Mesh& whole = input_.mesh;
  const bool has_both = has_fluid() && has_solid();
  // Faces toward cells that the case leaves out count, so that it can drop the fluid or the solid.
  std::vector<std::array<int, 6>> before;
  if (!has_both) {
    before = face_neighbours(whole);
    for (const Contact& contact : find_contacts(whole)) {
      before[contact.one.cell][contact.one.face] = contact.other.cell;
      before[contact.other.cell][contact.other.face] = contact.one.cell;
    }
  }
  std::vector<bool> is_used(whole.cells());
  for (const int cell : input_cells) is_used[cell] = true;
  std::vector<bool> marked = from_input(input_.faces_toward_untagged);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      const int name = mesh.face_name(cell, face);
      if (const int other = neighbours[cell][face]; other >= 0 || has_both) {
        marked[name] = other >= 0 && is_fluid(cell) != is_fluid(other);
      } else if (const int across = before[input_cells[cell]][input_face(cell, face)];
                 across >= 0) {
        marked[name] = !is_used[across];
      }
    }
  }
  return marked;
}

std::vector<bool> Domain::ungrouped_faces() const {
  std::vector<int> members;
  for (const Group& group : input_.boundaries) {
    members.insert(members.end(), group.members.begin(), group.members.end());
  }
  const std::vector<bool> grouped = from_input(members);
  std::vector<bool> marked(mesh.face_names());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      const int name = mesh.face_name(cell, face);
      marked[name] = neighbours[cell][face] < 0 && is_fluid(cell) && !grouped[name];
    }
  }
  return marked;
}

std::vector<bool> Domain::faces_of(const std::string& group, const std::string& origin) const {
  for (const Group* one : find_groups(input_.boundaries, group)) refuse_strays(mesh, *one, origin);
  const auto members = find_members(input_.boundaries, group);
  if (!members.empty()) return from_input(members);
  if (group == "interface") return interface_faces();
  if (group == "ungrouped") return ungrouped_faces();
  throw unknown_group(input_, false, group, origin);
}

std::vector<bool> Domain::cells_of(const std::string& group, const std::string& origin) const {
  const auto members = find_members(input_.regions, group);
  if (members.empty()) throw unknown_group(input_, true, group, origin);
  std::vector<bool> in_input(input_.mesh.cells());
  for (const int cell : members) in_input[cell] = true;
  std::vector<bool> marked(mesh.cells());
  for (int cell = 0; cell < mesh.cells(); ++cell) marked[cell] = in_input[input_cells[cell]];
  return marked;
}

bool Domain::normal_points_out(const std::string& group, int cell, int face) const {
  const int there = input_face(cell, face);
  for (const Group* one : find_groups(input_.boundaries, group)) {
    const auto found = one->directions.find(input_.mesh.face_name(input_cells[cell], there));
    if (found == one->directions.end()) continue;
    const Point normal = mesh.dim == 2 ? cross(found->second, Point{{0, 0, 1}}) : found->second;
    return dot(normal, face_normal(input_.mesh, input_cells[cell], there)) > 0;
  }
  throw std::logic_error("broken invariant: an inner face of a group has a direction");
}

std::vector<std::string> Domain::groups_at(int cell, int face) const {
  const int name = input_.mesh.face_name(input_cells[cell], input_face(cell, face));
  std::vector<std::string> names;
  for (const Group& group : input_.boundaries) {
    if (std::binary_search(group.members.begin(), group.members.end(), name)) {
      names.push_back(printable(group.name));
    }
  }
  return names;
}

std::vector<int> Domain::connected_cells(int start, const std::function<bool(int)>& belongs,
                                         std::vector<bool>& seen) const {
  std::vector<int> cells;
  const auto add = [&](int cell) {
    if (cell < 0 || seen[cell] || !belongs(cell)) return;
    seen[cell] = true;
    cells.push_back(cell);
  };
  add(start);
  for (size_t next = 0; next < cells.size();) {
    const int cell = cells[next++];
    for (const int other : neighbours[cell]) add(other);
    for (auto [pair, end] = across_seams.equal_range(cell); pair != end; ++pair) add(pair->second);
  }
  return cells;
}

}  // namespace osier
