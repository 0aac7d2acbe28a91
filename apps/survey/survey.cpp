#include "apps/survey/survey.hpp"

#include <fmt/core.h>

#include "core/io/elements.hpp"
#include "core/io/encoding.hpp"
#include "core/io/read_mesh.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

template <class Survey>
std::vector<Survey> start_surveys(const std::vector<Group>& groups) {
  std::map<std::string, int> uses;
  for (const Group& group : groups) ++uses[group.name];
  std::vector<Survey> surveys(groups.size());
  for (size_t i = 0; i < groups.size(); ++i) {
    const std::string& name = groups[i].name;
    surveys[i].group = &groups[i];
    surveys[i].key =
        printable(name) == name && uses[name] == 1 ? name : std::to_string(groups[i].number);
  }
  return surveys;
}

void add_face(const MeshSurvey& survey, const CellFace& at, BoundarySurvey& boundary) {
  const Mesh& mesh = survey.input.mesh;
  boundary.measure += face_area(mesh, at);
  for (const int node : mesh.face_nodes(at.cell, at.face)) boundary.bounds.add(mesh.points[node]);
  if (const int other = survey.neighbours[at.cell][at.face]; other >= 0) {
    boundary.inside_regions.insert({survey.region_of[at.cell], survey.region_of[other]});
    return;
  }
  const Point normal = face_normal(mesh, at.cell, at.face);
  if (boundary.outer.empty()) boundary.normal = normal;
  if (boundary.normal && norm(*boundary.normal - normal) > 1e-3) boundary.normal.reset();
  boundary.outer.push_back(at);
  boundary.bounds_regions.insert(survey.region_of[at.cell]);
}

void survey_regions(MeshSurvey& survey) {
  const Mesh& mesh = survey.input.mesh;
  auto& regions = survey.regions = start_surveys<GroupSurvey>(survey.input.regions);
  survey.region_of.assign(mesh.cells(), -1);
  for (int i = 0; i < static_cast<int>(regions.size()); ++i) {
    const std::vector<int>& cells = regions[i].group->members;
    for (const int cell : cells) {
      regions[i].measure += CellMap(mesh, cell).volume();
      std::for_each(mesh.nodes_of(cell), mesh.nodes_of(cell + 1),
                    [&](int node) { regions[i].bounds.add(mesh.points[node]); });
      int& own = survey.region_of[cell];
      if (own < 0 || cells.size() < regions[own].group->members.size()) own = i;
    }
  }
}

void survey_boundaries(MeshSurvey& survey) {
  const Mesh& mesh = survey.input.mesh;
  survey.boundaries = start_surveys<BoundarySurvey>(survey.input.boundaries);
  std::map<int, std::vector<BoundarySurvey*>> groups_at;
  for (BoundarySurvey& boundary : survey.boundaries) {
    for (const int name : boundary.group->members) groups_at[name].push_back(&boundary);
  }
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int face = 0; face < mesh.faces_of(cell); ++face) {
      if (const auto groups = groups_at.extract(mesh.face_name(cell, face))) {
        for (BoundarySurvey* boundary : groups.mapped()) add_face(survey, {cell, face}, *boundary);
      } else if (survey.neighbours[cell][face] < 0) {
        add_face(survey, {cell, face}, survey.ungrouped);
      }
    }
  }
}

ArraySurvey survey_array(const MeshFile& file, const MeshArray& array) {
  ArraySurvey survey{array.name, "points", array.components};
  const auto add = [&](size_t item) {
    const double* const values = &array.values[item * array.components];
    if (std::isnan(values[0])) return false;
    const auto [low, high] = std::minmax_element(values, values + array.components);
    survey.least = std::min(survey.least, *low);
    survey.most = std::max(survey.most, *high);
    ++survey.count;
    return true;
  };
  if (!array.on_elements) {
    for (size_t point = 0; point < file.points.size(); ++point) add(point);
    return survey;
  }
  const int dim = file.dimension();
  bool on_cells = false;
  bool on_faces = false;
  for_each_element(file, [&](const ElementBlock& block, const int*, size_t element) {
    if (add(element)) (block.type->dim == dim ? on_cells : on_faces) = true;
  });
  survey.place = !on_faces ? "cells" : on_cells ? "cells and faces" : "faces";
  return survey;
}

InputMesh load_mesh(const std::vector<std::filesystem::path>& paths,
                    std::vector<ArraySurvey>& arrays) {
  MeshFile file = read_mesh(paths);
  for (const MeshArray& array : std::exchange(file.arrays, {}))
    arrays.push_back(survey_array(file, array));
  // Gmsh saves cells that are in no group only if it drops all groups.
  const int dim = file.dimension();
  const auto is_region = [&](const ElementBlock& block) {
    return block.type->dim == dim && !block.groups.empty();
  };
  if (std::any_of(file.blocks.begin(), file.blocks.end(), is_region)) file.keep_group_zero(dim);
  return make_input_mesh(file, 1, suited_element(file));
}

}  // namespace

MeshSurvey::MeshSurvey(std::vector<std::filesystem::path> files)
    : paths(std::move(files)),
      input(load_mesh(paths, arrays)),
      contacts(find_contacts(input.mesh)),
      neighbours(face_neighbours(input.mesh)) {
  survey_regions(*this);
  for (const auto& [one, other, matches, gap] : contacts) {
    if (region_of[one.cell] == region_of[other.cell]) continue;
    neighbours[one.cell][one.face] = other.cell;
    neighbours[other.cell][other.face] = one.cell;
  }
  survey_boundaries(*this);
}

double face_area(const Mesh& mesh, const CellFace& at) {
  const CellMap map(mesh, at.cell);
  double area = 0;
  const ReferenceCell::Face& face = mesh.reference(at.cell).faces[at.face];
  int q = 0;
  for (const Shapes& shapes : face.at_points) {
    area += face.weight(q++) * norm(face.area_vector(map.jacobian(shapes)));
  }
  return area;
}

std::string to_text(const Bounds& bounds, int dim) {
  const double noise = 1e-9 * norm(bounds.sides());
  const auto shown = [&](double value) {
    return fmt::format("{:.6g}", std::abs(value) < noise ? 0 : value);
  };
  std::vector<std::string> ranges;
  for (int axis = 0; axis < dim; ++axis) {
    const std::string low = shown(bounds.low[axis]);
    const std::string high = shown(bounds.high[axis]);
    ranges.push_back(fmt::format(low == high ? "{} {}" : "{} {} to {}", "xyz"[axis], low, high));
  }
  return to_text(ranges);
}

}  // namespace osier
