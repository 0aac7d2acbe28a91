#include "core/io/formats/exodus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <set>

#include "core/io/encoding.hpp"
#include "core/io/formats/netcdf_file.hpp"
#include "core/io/formats/set_faces.hpp"
#include "core/io/scanner.hpp"

namespace osier {
namespace {

struct ExodusShape {
  /// The first three letters of its names, which is all that Exodus itself compares.
  std::string_view names;
  std::vector<int> gmsh_types;
  const char* nodes;
  const char* sides;
};

const ExodusShape exodus_shapes[] = {
    {"sph cir", {15}, "0", ""},
    {"bar bea tru edg rod", {1, 8}, "0 1 01", "01 10"},
    {"tri she", {2, 9}, "0 1 2 01 12 20", "01 12 20"},
    {"qua she", {3, 16, 10}, "0 1 2 3 01 12 23 30 0123", "01 12 23 30"},
    {"tet", {4, 11}, "0 1 2 3 01 12 20 03 13 23", "013 123 032 021"},
    {"pyr", {7, 19, 14}, "0 1 2 3 4 01 12 23 30 04 14 24 34 0123", "014 124 234 043 0321"},
    {"wed",
     {6, 18, 13},
     "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53 0134 1245 0235",
     "0143 1254 0352 021 345"},
    {"hex",
     {5, 17, 12},
     "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74 01234567 0123 4567 0347 1256 0145 2367",
     "0154 1265 2376 0473 0321 4567"}};

class ExodusReader {
 public:
  explicit ExodusReader(const std::filesystem::path& path) : in_(path), draft_(path.string()) {}

  MeshFile read() && {
    if (in_.dimension("num_nodes") == 0)
      fail("this netCDF file is no Exodus II mesh: it has no num_nodes.");
    read_points();
    read_blocks();
    const std::vector<Set> side_sets = sets("ss", "num_side_sets");
    const std::vector<Set> node_sets = sets("ns", "num_node_sets");
    for (const auto* list : {&side_sets, &node_sets}) {
      for (const Set& set : *list) spare_number_ = std::max(spare_number_, set.id);
    }
    read_side_sets(side_sets);
    group_blocks();
    read_node_sets(node_sets);
    read_variables();
    return std::move(draft_).finish();
  }

 private:
  /// A block, a side set or a node set.
  struct Set {
    /// From 1. The names of its variables end with it.
    size_t place;
    int id;
    std::string name;
  };
  struct Block {
    Set set;
    size_t first;
    size_t end;
    const ExodusShape* shape;
    bool is_shell;
  };

  [[noreturn]] void fail(const std::string& cause) const { draft_.file.fail(cause); }

  void check_size(const std::string& variable, size_t found, size_t expected) const {
    if (found != expected)
      fail(fmt::format("{} has {} values, not {}.", variable, found, expected));
  }

  std::vector<Set> sets(const std::string& prefix, const char* count) {
    if (in_.dimension(count) == 0) return {};
    const std::vector<std::int64_t> ids = in_.integers(prefix + "_prop1");
    check_size(prefix + "_prop1", ids.size(), in_.dimension(count));
    const std::vector<std::string> names = in_.names(prefix + "_names");
    std::vector<Set> list;
    for (size_t k = 0; k < ids.size(); ++k) {
      if (ids[k] < INT_MIN || ids[k] > INT_MAX)
        fail(fmt::format("the id {} is too large.", ids[k]));
      in_.allowance().spend(sizeof(Set));
      list.push_back({k + 1, static_cast<int>(ids[k]), k < names.size() ? unpadded(names[k]) : ""});
    }
    return list;
  }

  void read_points() {
    const size_t count = in_.dimension("num_nodes");
    const size_t dim = in_.dimension("num_dim");
    if (dim < 1 || dim > 3) fail(fmt::format("num_dim is {}, not 2 or 3.", dim));
    std::vector<double> by_axis;
    if (in_.has("coord")) by_axis = in_.reals("coord");
    for (size_t axis = 0; axis < dim && !in_.has("coord"); ++axis) {
      const std::string variable = std::string("coord") + "xyz"[axis];
      const std::vector<double> values = in_.reals(variable);
      check_size(variable, values.size(), count);
      by_axis.insert(by_axis.end(), values.begin(), values.end());
    }
    check_size("coord", by_axis.size() / dim, count);
    for (size_t i = 0; i < count; ++i) {
      Point point{};
      for (size_t axis = 0; axis < dim; ++axis) point.entries[axis] = by_axis[axis * count + i];
      draft_.file.add_point(point);
    }
  }

  std::pair<const ExodusShape*, int> find_type(const std::string& name, size_t nodes,
                                               int id) const {
    for (const ExodusShape& shape : exodus_shapes) {
      if (name.size() < 3 || shape.names.find(name.substr(0, 3)) % 4 != 0) continue;
      for (const int type : shape.gmsh_types) {
        if (static_cast<size_t>(gmsh_element_type(type)->nodes) == nodes) return {&shape, type};
      }
    }
    fail(fmt::format("block {} has elements {} with {} nodes, which Osier does not read.", id,
                     Scanner::quote(name), nodes));
  }

  void read_blocks() {
    for (const Set& set : sets("eb", "num_el_blk")) {
      spare_number_ = std::max(spare_number_, set.id);
      const size_t count = in_.dimension(fmt::format("num_el_in_blk{}", set.place));
      if (count == 0) continue;
      const std::string variable = fmt::format("connect{}", set.place);
      const std::string name = lower_case(in_.text_attribute(variable, "elem_type"));
      const size_t each = in_.dimension(fmt::format("num_nod_per_el{}", set.place));
      const auto [shape, type] = find_type(name, each, set.id);
      std::vector<std::int64_t> nodes = in_.integers(variable);
      check_size(variable, nodes.size() / each, count);
      for (std::int64_t& node : nodes) node = index_of_node(node, variable);
      const NodeOrder order(type, shape->nodes);
      const size_t first = draft_.size();
      for (size_t i = 0; i < count; ++i) draft_.add(order, &nodes[i * each], first + i + 1);
      blocks_.push_back(
          {set, first, draft_.size(), shape, name.find("shell") != std::string::npos});
    }
    if (draft_.size() != in_.dimension("num_elem")) {
      fail(fmt::format("its blocks have {} elements, and num_elem is {}.", draft_.size(),
                       in_.dimension("num_elem")));
    }
    elements_ = draft_.size();
  }

  int index_of_node(std::int64_t number, const std::string& variable) const {
    if (number >= 1 && number <= static_cast<std::int64_t>(draft_.file.points()))
      return static_cast<int>(number - 1);
    fail(fmt::format("{} has node {}, which is out of range: there are {}.", variable, number,
                     draft_.file.points()));
  }

  /// The three kinds of set may have the same ids. The first to come keeps its own.
  int group_of_faces(const Set& set, const char* kind) {
    const bool is_free = face_numbers_.insert(set.id).second;
    if (!is_free && spare_number_ == INT_MAX) fail("its ids are too large.");
    const int number = is_free ? set.id : ++spare_number_;
    if (is_free && set.name.empty()) return number;
    const std::string name = set.name.empty() ? fmt::format("{}_{}", kind, set.id) : set.name;
    draft_.file.name_group(draft_.dimension() - 1, number, name);
    face_names_.insert(name);
    return number;
  }

  void group_blocks() {
    for (const Block& block : blocks_) {
      const int dim = draft_.type(block.first).dim;
      if (dim == draft_.dimension() && !block.set.name.empty())
        draft_.file.name_group(dim, block.set.id, block.set.name);
      if (dim < draft_.dimension() - 1) continue;
      const int group =
          dim == draft_.dimension() ? block.set.id : group_of_faces(block.set, "block");
      for (size_t i = block.first; i < block.end; ++i) draft_.put_in_group(i, group);
    }
  }

  struct Side {
    const Block* block;
    size_t element;
    std::int64_t number;
    int group;
  };

  void read_side_sets(const std::vector<Set>& side_sets) {
    std::vector<Side> sides;
    for (const Set& set : side_sets) {
      if (in_.dimension(fmt::format("num_side_ss{}", set.place)) == 0) continue;
      const std::vector<std::int64_t> elements = in_.integers(fmt::format("elem_ss{}", set.place));
      const std::vector<std::int64_t> numbers = in_.integers(fmt::format("side_ss{}", set.place));
      check_size(fmt::format("side_ss{}", set.place), numbers.size(), elements.size());
      const int group = group_of_faces(set, "sideset");
      for (size_t i = 0; i < elements.size(); ++i) {
        const size_t element = static_cast<size_t>(elements[i]) - 1;
        if (element >= elements_) {
          fail(fmt::format("side set {} has element {}, which is out of range: there are {}.",
                           set.id, elements[i], elements_));
        }
        const auto ends_before = [&](const Block& block) { return block.end <= element; };
        sides.push_back({&*std::partition_point(blocks_.begin(), blocks_.end(), ends_before),
                         element, numbers[i], group});
      }
    }
    const bool of_triangles = triangles_are_shells(sides);
    for (const Side& side : sides) {
      const bool is_triangle = draft_.type(side.element).shape == Shape::triangle;
      add_side(side, side.block->is_shell || (is_triangle && of_triangles));
    }
  }

  /// Exodus numbers the sides of a triangle with three coordinates like a shell's: two faces, then
  /// the edges. libMesh counts only the edges of a flat mesh.
  bool triangles_are_shells(const std::vector<Side>& sides) const {
    if (in_.dimension("num_dim") < 3) return false;
    bool has_low = false;
    for (const Side& side : sides) {
      if (side.block->is_shell || draft_.type(side.element).shape != Shape::triangle) continue;
      if (side.number > 3) return true;
      has_low = has_low || side.number < 3;
    }
    return !has_low || draft_.dimension() == 3;
  }

  void add_side(const Side& side, bool is_shell) {
    const ElementType& type = draft_.type(side.element);
    if (type.dim == 0) return;
    const char* const both_faces = type.shape == Shape::triangle ? "012 021" : "0123 0321";
    const std::string_view corners =
        is_shell && side.number <= 2
            ? side_in(both_faces, side.number)
            : side_in(side.block->shape->sides, side.number - (is_shell ? 2 : 0));
    if (corners.empty()) {
      fail(fmt::format("side set {} has side {} of element {}, which is out of range for {}.",
                       side.group, side.number, side.element + 1, type.name));
    }
    draft_.add_side(side.element, corners, side.group);
  }

  void read_node_sets(const std::vector<Set>& node_sets) {
    std::optional<SetFaces> faces;
    for (const Set& set : node_sets) {
      // Writers often repeat a side set as a node set.
      if (face_names_.count(set.name) > 0) continue;
      if (in_.dimension(fmt::format("num_nod_ns{}", set.place)) == 0) continue;
      const std::string variable = fmt::format("node_ns{}", set.place);
      std::vector<int> nodes;
      for (const std::int64_t node : in_.integers(variable))
        nodes.push_back(index_of_node(node, variable));
      if (!faces) faces.emplace(draft_);
      faces->add_of_nodes(std::move(nodes), group_of_faces(set, "nodeset"));
    }
  }

  void read_variables() {
    const size_t steps = in_.dimension("time_step");
    if (steps == 0) return;
    std::vector<MeshArray> arrays;
    read_node_variables(arrays);
    read_element_variables(arrays);
    if (steps > 1 && !arrays.empty())
      draft_.file.add_notice(fmt::format("the arrays are those of the last of {} steps", steps));
    for (size_t k = 0; k < arrays.size(); ++k) {
      add_vector_from(arrays, k);
      draft_.file.add_array(std::move(arrays[k]));
    }
  }

  void read_node_variables(std::vector<MeshArray>& arrays) {
    const std::vector<std::string> names = in_.names("name_nod_var");
    const size_t count = draft_.file.points();
    // Old files have them all in one variable.
    std::vector<double> all;
    if (in_.has("vals_nod_var")) {
      all = in_.reals("vals_nod_var", true);
      check_size("vals_nod_var", all.size(), names.size() * count);
    }
    for (size_t k = 0; k < names.size(); ++k) {
      const std::string variable = fmt::format("vals_nod_var{}", k + 1);
      std::vector<double> values = all.empty()
                                       ? in_.reals(variable, true)
                                       : std::vector(&all[k * count], &all[k * count] + count);
      // meshio writes a vector as one variable.
      const size_t components = std::clamp<size_t>(values.size() / count, 1, INT_MAX);
      check_size(variable, values.size(), components * count);
      arrays.push_back(
          {unpadded(names[k]), false, static_cast<int>(components), std::move(values)});
    }
  }

  void read_element_variables(std::vector<MeshArray>& arrays) {
    const std::vector<std::string> names = in_.names("name_elem_var");
    in_.allowance().spend(names.size(), draft_.size() * sizeof(double) + sizeof(MeshArray));
    for (size_t k = 0; k < names.size(); ++k) {
      MeshArray array{unpadded(names[k]), true, 1, std::vector<double>(elements_, NAN)};
      for (const Block& block : blocks_) {
        const std::string variable = fmt::format("vals_elem_var{}eb{}", k + 1, block.set.place);
        if (!in_.has(variable)) continue;
        const std::vector<double> values = in_.reals(variable, true);
        check_size(variable, values.size(), block.end - block.first);
        std::copy(values.begin(), values.end(), &array.values[block.first]);
      }
      arrays.push_back(std::move(array));
    }
  }

  /// Variables such as fibre_x, fibre_y and fibre_z in a row also make the vector "fibre".
  void add_vector_from(const std::vector<MeshArray>& arrays, size_t first) {
    const MeshArray& x = arrays[first];
    if (x.name.size() < 2) return;
    std::string stem = x.name.substr(0, x.name.size() - 1);
    size_t count = 0;
    for (; count < 3 && first + count < arrays.size(); ++count) {
      const MeshArray& next = arrays[first + count];
      if (lower_case(next.name) != lower_case(stem) + "xyz"[count] || next.components != 1 ||
          next.on_elements != x.on_elements) {
        break;
      }
    }
    if (count < 2) return;
    if (stem.back() == '_') stem.pop_back();
    MeshArray vector{stem, x.on_elements, static_cast<int>(count), {}};
    for (size_t i = 0; i < x.values.size(); ++i) {
      for (size_t k = 0; k < count; ++k) vector.values.push_back(arrays[first + k].values[i]);
    }
    draft_.file.add_array(std::move(vector));
  }

  NetcdfFile in_;
  MeshDraft draft_;
  std::vector<Block> blocks_;
  /// Those of the blocks, which come before the sides.
  size_t elements_ = 0;
  std::set<int> face_numbers_;
  std::set<std::string> face_names_;
  int spare_number_ = 0;
};

}  // namespace

MeshFile read_exodus(const std::filesystem::path& path) { return ExodusReader(path).read(); }

}  // namespace osier
