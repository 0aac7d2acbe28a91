#include "core/io/formats/abaqus_types.hpp"

#include <map>

#include "core/io/formats/mesh_draft.hpp"
#include "core/io/scanner.hpp"

namespace osier {
namespace {

struct AbaqusShape {
  std::vector<int> gmsh_types;
  const char* nodes;
  const char* sides;
};

const AbaqusShape abaqus_shapes[] = {
    {{1}, "0 1", ""},
    {{8}, "0 01 1", ""},
    {{2, 9}, "0 1 2 01 12 20", "01 12 20"},
    {{3, 16, 10}, "0 1 2 3 01 12 23 30 0123", "01 12 23 30"},
    // The manuals list each side's corners the other way round, with its normal inward.
    {{4, 11}, "0 1 2 3 01 12 20 03 13 23", "021 013 123 203"},
    {{7, 19}, "0 1 2 3 4 01 12 23 30 04 14 24 34", "0321 014 124 234 304"},
    {{6, 18}, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25", "021 345 0143 1254 2035"},
    {{5, 17, 12},
     "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0145 1256 2367 0347",
     "0321 4567 0154 1265 2376 3047"}};

/// The number of nodes follows these in a type's name.
const std::vector<std::string_view> abaqus_families[] = {
    {},
    {"t2d", "t3d", "r2d", "rb2d", "rb3d", "dc1d"},
    {"cps", "cpe", "cpeg", "cax", "cgax", "dc2d", "dcc2d", "dcax", "dccax", "ac2d", "acax", "coh2d",
     "s", "stri", "ds", "m3d", "r3d", "sfm3d"},
    {"c3d", "dc3d", "dcc3d", "ac3d", "ec3d", "f3d", "fc3d", "coh3d", "sc", "css"}};

/// The dimension and the number of nodes, or zeros.
std::pair<int, int> read_type_name(std::string_view name) {
  static const std::map<std::string_view, std::pair<int, int>> irregular = {
      {"b21", {1, 2}}, {"b22", {1, 3}}, {"b23", {1, 2}},   {"b31", {1, 2}},
      {"b32", {1, 3}}, {"b33", {1, 2}}, {"stri65", {2, 6}}};
  for (const auto& [opening, meaning] : irregular) {
    if (name.substr(0, opening.size()) == opening) return meaning;
  }
  for (int dim = 1; dim <= 3; ++dim) {
    for (const std::string_view family : abaqus_families[dim]) {
      if (name.substr(0, family.size()) != family) continue;
      const std::string_view rest = name.substr(family.size());
      if (const auto nodes = to_number<int>(rest.substr(0, rest.find_first_not_of("0123456789"))))
        return {dim, *nodes};
    }
  }
  return {};
}

}  // namespace

std::optional<AbaqusType> AbaqusType::called(const std::string& name) {
  const auto [dim, nodes] = read_type_name(name);
  for (const AbaqusShape& shape : abaqus_shapes) {
    for (const int number : shape.gmsh_types) {
      const ElementType& type = *gmsh_element_type(number);
      if (type.dim != dim || type.nodes != nodes) continue;
      const bool is_shell = dim == 2 && (name[0] == 's' || name[0] == 'm');
      return AbaqusType{{number, shape.nodes}, shape.sides, is_shell};
    }
  }
  return std::nullopt;
}

std::string_view AbaqusType::side(const std::string& label) const {
  if (label.empty() || (label[0] != 's' && label[0] != 'e')) return {};
  // CalculiX counts a shell's two faces before its edges.
  const int faces_first = is_shell && label[0] == 's' ? 2 : 0;
  const std::int64_t number = to_number<int>(label.substr(1)).value_or(0);
  if (order.type->dim < 3) {
    const bool is_front = label == "spos" || label == "sp" || (is_shell && label == "s2");
    const bool is_back = label == "sneg" || label == "sn" || (is_shell && label == "s1");
    if (order.type->shape == Shape::line && (is_front || is_back)) return is_front ? "01" : "10";
    const bool is_triangle = order.type->shape == Shape::triangle;
    if (is_front) return is_triangle ? "012" : "0123";
    if (is_back) return is_triangle ? "021" : "0321";
  }
  return side_in(sides, number - faces_first);
}

}  // namespace osier
