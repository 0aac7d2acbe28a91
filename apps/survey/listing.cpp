#include "apps/survey/listing.hpp"

#include <fmt/core.h>

#include "core/io/encoding.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string aligned(const TextRows& rows) {
  std::vector<size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text = "\n";
  for (const auto& row : rows) {
    for (size_t i = 0; i + 1 < row.size(); ++i) text += fmt::format("{:{}}  ", row[i], widths[i]);
    text += row.back() + '\n';
  }
  return text;
}

/// The least, over the nodes, of the Jacobian's determinant with its columns of unit length. The
/// map is that from the regular cell of the same shape.
double scaled_jacobian(const Mesh& mesh, int cell) {
  const auto jacobians = CellMap(mesh, cell).jacobians_at_nodes();
  const Matrix from_regular = inverse(mesh.reference(cell).to_regular);
  double least = 1;
  for (int k = 0; k < mesh.nodes_in(cell).size(); ++k) {
    const Matrix axes = transpose(jacobians[k] * from_regular);
    least = std::min(least, determinant(axes) / (norm(axes[0]) * norm(axes[1]) * norm(axes[2])));
  }
  return least;
}

/// For a native cell, its longest edge over its least height above a face.
double aspect_ratio(const Mesh& mesh, int cell) {
  if (!mesh.is_native()) {
    const Point ratios = stretches(mesh, cell);
    return std::max({ratios[0], ratios[1], ratios[2]});
  }
  const ReferenceCell& reference = mesh.reference(cell);
  const auto vertex = [&](int k) { return mesh.points[mesh.nodes_of(cell)[k]]; };
  double longest = 0;
  for (const ReferenceCell::Face& face : reference.faces) {
    for (int corners = face.reference->vertices, k = 0; k < corners; ++k)
      longest =
          std::max(longest, norm(vertex(face.nodes[k]) - vertex(face.nodes[(k + 1) % corners])));
  }
  double least = HUGE_VAL;
  for (int face = 0; face < mesh.faces_of(cell); ++face) {
    const Point normal = face_normal(mesh, cell, face);
    const Point centre = mesh.face_centre(cell, face);
    double height = 0;
    for (int k = 0; k < reference.vertices; ++k)
      height = std::max(height, dot(centre - vertex(k), normal));
    least = std::min(least, height);
  }
  return longest / least;
}

std::string quality_table(const InputMesh& input) {
  const Mesh& mesh = input.mesh;
  TextRows rows{{"cell quality", "median", "worst", "where"}};
  const auto add = [&](const char* name, bool low_is_bad, const auto& measure) {
    std::vector<double> values(mesh.cells());
    for (int cell = 0; cell < mesh.cells(); ++cell) values[cell] = measure(cell);
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const int cell = static_cast<int>((low_is_bad ? low : high) - values.begin());
    const double worst = values[cell];
    const auto middle = values.begin() + mesh.cells() / 2;
    std::nth_element(values.begin(), middle, values.end());
    rows.push_back({name, fmt::format("{:.3g}", *middle), fmt::format("{:.3g}", worst),
                    fmt::format("element {} at {}", input.cell_tags[cell],
                                to_text(mesh.centre(cell), mesh.dim))});
  };
  add("scaled Jacobian (1 is square)", true, [&](int cell) { return scaled_jacobian(mesh, cell); });
  add("aspect ratio", false, [&](int cell) { return aspect_ratio(mesh, cell); });
  add("size", true,
      [&](int cell) { return std::pow(CellMap(mesh, cell).volume(), 1.0 / mesh.dim); });
  return aligned(rows);
}

std::string group_tables(const MeshSurvey& survey) {
  const int dim = survey.input.mesh.dim;
  const char* const measures[] = {"", "length", "area", "volume"};
  const auto row_of = [&](const GroupSurvey& one, size_t members) {
    return std::vector{one.group != nullptr ? printable(one.group->name) : "(ungrouped)",
                       one.group != nullptr ? std::to_string(one.group->number) : "",
                       with_commas(static_cast<std::int64_t>(members)),
                       fmt::format("{:.6g}", one.measure), to_text(one.bounds, dim)};
  };
  const auto names_of = [&](const std::set<int>& places) {
    std::string names;
    for (const int place : places)
      names += (names.empty() ? "" : " and ") + survey.regions[place].key;
    return names;
  };
  TextRows regions{{"region", "number", "cells", measures[dim], "extent"}};
  for (const GroupSurvey& one : survey.regions)
    regions.push_back(row_of(one, one.group->members.size()));
  TextRows boundaries{{"boundary", "number", "faces", measures[dim - 1], "extent", "lies"}};
  const auto add_boundary = [&](const BoundarySurvey& one, size_t faces) {
    std::vector<std::string> sides;
    if (!one.outer.empty()) sides.push_back("on " + names_of(one.bounds_regions));
    if (!one.inside_regions.empty()) {
      sides.push_back((one.inside_regions.size() > 1 ? "between " : "inside ") +
                      names_of(one.inside_regions));
    }
    boundaries.emplace_back(row_of(one, faces)).push_back(to_text(sides));
  };
  for (const BoundarySurvey& one : survey.boundaries) add_boundary(one, one.group->members.size());
  if (!survey.ungrouped.outer.empty())
    add_boundary(survey.ungrouped, survey.ungrouped.outer.size());
  return aligned(regions) + aligned(boundaries);
}

std::string array_table(const std::vector<ArraySurvey>& arrays) {
  if (arrays.empty()) return {};
  TextRows rows{{"array", "on", "values", "components", "range"}};
  for (const ArraySurvey& one : arrays) {
    rows.push_back({printable(one.name), one.place, with_commas(one.count),
                    std::to_string(one.components),
                    one.count > 0 ? fmt::format("{:.6g} to {:.6g}", one.least, one.most) : "none"});
  }
  return aligned(rows);
}

std::vector<std::string> remarks(const MeshSurvey& survey) {
  const Mesh& mesh = survey.input.mesh;
  std::vector<std::string> notes = survey.input.notices;
  for (const bool matching : {true, false}) {
    const auto found =
        std::find_if(survey.contacts.begin(), survey.contacts.end(),
                     [&](const Contact& contact) { return contact.matches == matching; });
    if (found == survey.contacts.end()) continue;
    notes.push_back(fmt::format(
        matching
            ? "faces coincide without sharing nodes, as at {}; between fluid and solid they are "
              "joined"
            : "faces touch but do not match, as at {}; between fluid and solid that is an error",
        to_text(mesh.face_centre(found->one.cell, found->one.face), mesh.dim)));
  }
  if (!survey.input.unusable_groups.empty()) {
    notes.push_back("these groups hold neither cells nor faces of cells: " +
                    printable(to_text(survey.input.unusable_groups)));
  }
  return notes;
}

}  // namespace

std::string list_mesh(const MeshSurvey& survey) {
  const InputMesh& input = survey.input;
  std::string text = fmt::format("{}: {}D, {}\n", input.name, input.mesh.dim,
                                 to_text(bounds_of(input.mesh), input.mesh.dim));
  for (const auto& [type, count] : input.elements)
    text += fmt::format("  {}: {}\n", type, with_commas(count));
  for (const std::string& note : remarks(survey)) text += fmt::format("  note: {}\n", note);
  return text + group_tables(survey) + array_table(survey.arrays) + quality_table(input);
}

}  // namespace osier
