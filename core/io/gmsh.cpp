#include "core/io/gmsh.hpp"

#include <cmath>
#include <set>

#include "core/io/foreign_formats.hpp"
#include "core/io/gmsh_data.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

using Size = std::uint64_t;

constexpr ElementType element_types[] = {{"2-node lines", Shape::line, 1, 2},
                                         {"3-node triangles", Shape::triangle, 2, 3},
                                         {"4-node quadrilaterals", Shape::quadrilateral, 2, 4},
                                         {"4-node tetrahedra", Shape::tetrahedron, 3, 4},
                                         {"8-node hexahedra", Shape::hexahedron, 3, 8},
                                         {"6-node prisms", Shape::prism, 3, 6},
                                         {"5-node pyramids", Shape::pyramid, 3, 5},
                                         {"3-node lines", Shape::line, 1, 3},
                                         {"6-node triangles", Shape::triangle, 2, 6},
                                         {"9-node quadrilaterals", Shape::quadrilateral, 2, 9},
                                         {"10-node tetrahedra", Shape::tetrahedron, 3, 10},
                                         {"27-node hexahedra", Shape::hexahedron, 3, 27},
                                         {"18-node prisms", Shape::prism, 3, 18},
                                         {"14-node pyramids", Shape::pyramid, 3, 14},
                                         {"points", Shape::point, 0, 1},
                                         {"8-node quadrilaterals", Shape::quadrilateral, 2, 8},
                                         {"20-node hexahedra", Shape::hexahedron, 3, 20},
                                         {"15-node prisms", Shape::prism, 3, 15},
                                         {"13-node pyramids", Shape::pyramid, 3, 13}};

/// Finds a node by its tag: in a table up to some bound, and beyond it in a tree.
class NodeIndex {
 public:
  explicit NodeIndex(Size bound) : bound_(bound) {}

  /// Returns false if the tag is taken.
  bool add(Size tag, int index) {
    if (tag >= bound_) return sparse_.emplace(tag, index).second;
    if (tag >= dense_.size()) dense_.resize(tag + 1, -1);
    return std::exchange(dense_[tag], index) < 0;
  }

  /// -1 for an unknown tag.
  int find(Size tag) const {
    if (tag < dense_.size()) return dense_[tag];
    const auto found = sparse_.find(tag);
    return found == sparse_.end() ? -1 : found->second;
  }

 private:
  Size bound_;
  std::vector<int> dense_;
  std::map<Size, int> sparse_;
};

/// A curve, a surface or a volume of version 4, or one partition's part of it.
struct Entity {
  int number;
  std::vector<int> groups{};
  std::vector<int> reversed_in{};
  /// It lies between partitions, and has the groups of what was cut there.
  bool is_cut = false;
};

class Parser {
 public:
  Parser(std::string_view content, const std::string& name)
      : in_(content, name), bytes_(content.size()), node_index_(content.size() / 4) {
    file_.name = name;
  }

  MeshFile parse() && {
    read_format();
    std::vector<GmshData> data;
    while (!in_.at_end()) {
      const std::string section(in_.word());
      if (section[0] != '$') {
        in_.fail(fmt::format("expected a section, found {}.", Scanner::quote(section)));
      }
      in_.rest_of_line();
      const std::string end = "$End" + section.substr(1);
      if (section == "$PhysicalNames") {
        read_names();
      } else if (section == "$Entities" && version_4_) {
        read_entities(false);
      } else if (section == "$Nodes") {
        version_4_ ? read_nodes_4() : read_nodes_2(false);
      } else if (section == "$ParametricNodes" && !version_4_) {
        read_nodes_2(true);
      } else if (section == "$Elements") {
        version_4_ ? read_elements_4() : read_elements_2();
      } else if (section == "$PartitionedEntities") {
        read_partitions();
      } else {
        if (section == "$NodeData" || section == "$ElementData")
          data.push_back({in_, section == "$ElementData"});
        in_.skip_to(end);
      }
      in_.expect(end);
    }
    for (const auto& entry : file_.group_names) {
      if (entry.first.second == 0) file_.keep_group_zero(entry.first.first);
    }
    const auto point_of = [&](Size tag) { return node_index_.find(tag); };
    read_gmsh_data(std::move(data), point_of, bytes_, file_);
    return std::move(file_);
  }

 private:
  void read_format() {
    in_.skip_to("$MeshFormat");
    in_.expect("$MeshFormat");
    const auto version = in_.word();
    version_4_ = version == "4.1";
    if (!version_4_ && version != "2" && version.substr(0, 2) != "2.") {
      in_.fail(fmt::format("cannot read version {}. Convert it: gmsh FILE -save -format msh41",
                           Scanner::quote(version)));
    }
    const bool binary = in_.text<int>() != 0;
    const int word_size = in_.text<int>();
    in_.rest_of_line();
    in_.set_binary(binary);
    if (binary && (word_size != 8 || in_.number<int>() != 1)) {
      in_.fail("this binary mesh comes from another kind of computer. Save it as text.");
    }
    in_.expect("$EndMeshFormat");
  }

  void read_names() {
    for (Size left = in_.plausible(in_.text<Size>()); left > 0; --left) {
      const int dim = in_.text<int>();
      const int number = in_.text<int>();
      const auto line = in_.rest_of_line();
      const size_t open = line.find('"');
      const size_t close = line.rfind('"');
      if (open == close) in_.fail("expected the group's name in double quotes.");
      file_.group_names[{dim, number}] = unpadded(line.substr(open + 1, close - open - 1));
    }
  }

  std::vector<int> read_list() {
    std::vector<int> list(in_.plausible(in_.number<Size>()));
    for (int& item : list) item = in_.number<int>();
    return list;
  }

  void read_entities(bool are_parts) {
    Size counts[4];
    for (Size& count : counts) count = in_.plausible(in_.number<Size>());
    for (int dim = 0; dim < 4; ++dim) {
      for (Size i = 0; i < counts[dim]; ++i) read_entity(dim, are_parts);
    }
  }

  void read_entity(int dim, bool is_part) {
    const int tag = in_.number<int>();
    Entity& entity = entities_[{dim, tag}] = {tag};
    if (is_part) {
      entity.is_cut = read_dimension() != dim;
      entity.number = in_.number<int>();
      const std::vector<int> partitions = read_list();
      if (partitions.size() == 1) partitions_.insert(partitions[0]);
    }
    for (int k = 0; k < (dim == 0 ? 3 : 6); ++k) skip_real();  // bounding box
    for (const int group : read_list()) {
      entity.groups.push_back(static_cast<int>(std::labs(group)));
      if (group < 0) entity.reversed_in.push_back(entity.groups.back());
    }
    if (entity.groups.size() > limits::groups_of_element) {
      in_.fail(fmt::format("an entity is in more than {} groups.", limits::groups_of_element));
    }
    if (dim > 0) read_list();  // bounding entities
  }

  /// Osier partitions the mesh itself, so each part stands for the entity that it was cut from.
  void read_partitions() {
    const Size count = in_.number<Size>();
    for (Size ghosts = in_.plausible(in_.number<Size>()); ghosts > 0; --ghosts) {
      in_.number<int>();
      in_.number<int>();
    }
    read_entities(true);
    if (partitions_.size() != 1 || count == 1) return;
    in_.fail(
        fmt::format("this file holds one of {} partitions. Save them all in one file, with "
                    "Mesh.PartitionSplitMeshFiles = 0.",
                    count));
  }

  /// Unread, because Gmsh prints an empty bounding box with numbers that overflow.
  void skip_real() {
    if (in_.binary()) {
      in_.number<double>();
    } else {
      in_.word();
    }
  }

  void read_node(Size tag) {
    Point point;
    for (double& coordinate : point.entries) {
      coordinate = in_.number<double>();
      if (!std::isfinite(coordinate)) in_.fail(fmt::format("node {} is not finite.", tag));
    }
    within_node_limit(file_.points.size() + 1);
    if (!node_index_.add(tag, static_cast<int>(file_.points.size()))) {
      in_.fail(fmt::format("node {} is defined twice.", tag));
    }
    file_.points.push_back(point);
  }

  Size within_node_limit(Size count) const {
    if (count <= limits::mesh_nodes) return count;
    in_.fail(fmt::format("{} nodes are announced here, and the limit is {}.", count,
                         with_commas(limits::mesh_nodes)));
  }

  int read_dimension() {
    const int dim = in_.number<int>();
    if (dim < 0 || dim > 3) in_.fail(fmt::format("expected a dimension, found {}.", dim));
    return dim;
  }

  void read_nodes_2(bool parametric) {
    const Size count = in_.plausible(within_node_limit(in_.text<Size>()));
    in_.rest_of_line();
    for (Size i = 0; i < count; ++i) {
      read_node(read_tag());
      if (!parametric) continue;
      const int dim = read_dimension();
      in_.number<int>();
      for (int k = 0; k < dim % 3; ++k) skip_real();
    }
  }

  /// Version 4 opens with the number of blocks, then totals that the blocks repeat.
  Size read_block_count(bool of_nodes) {
    const Size blocks = in_.plausible(in_.number<Size>());
    const Size total = in_.number<Size>();
    in_.plausible(of_nodes ? within_node_limit(total) : total);
    in_.number<Size>();
    in_.number<Size>();
    return blocks;
  }

  void read_nodes_4() {
    for (Size left = read_block_count(true); left > 0; --left) {
      const int dim = read_dimension();
      in_.number<int>();
      const int parameters = in_.number<int>() != 0 ? dim : 0;
      std::vector<Size> tags;
      for (Size i = in_.plausible(in_.number<Size>()); i > 0; --i) tags.push_back(read_tag());
      for (const Size tag : tags) {
        read_node(tag);
        for (int k = 0; k < parameters; ++k) skip_real();
      }
    }
  }

  Size read_tag() {
    return version_4_ || !in_.binary() ? in_.number<Size>() : in_.number<std::uint32_t>();
  }

  const ElementType* read_type() {
    const int number = in_.number<int>();
    if (const ElementType* type = gmsh_element_type(number)) return type;
    in_.fail(fmt::format(
        "element type {} is not of first or second order. Mesh with Mesh.ElementOrder = 2.",
        number));
  }

  void read_element(ElementBlock& block, Size tag) {
    block.tags.push_back(tag);
    for (int k = 0; k < block.type->nodes; ++k) {
      const Size node = read_tag();
      if (block.nodes.emplace_back(node_index_.find(node)) >= 0) continue;
      in_.fail(fmt::format("element {} uses node {}, which is not defined.", tag, node));
    }
  }

  /// Reads the rest of one element. Its first labels are its physical group or zero, and its
  /// entity.
  void read_element_2(Size tag, const ElementType* type, Size labels) {
    std::vector<int> groups;
    int entity = 0;
    for (Size k = 0; k < labels; ++k) {
      const int label = in_.number<int>();
      if (k == 0 && label != 0) groups.push_back(static_cast<int>(std::labs(label)));
      if (k == 1) entity = label;
    }
    auto& blocks = file_.blocks;
    if (blocks.empty() || blocks.back().type != type || blocks.back().groups != groups ||
        blocks.back().entity != entity) {
      blocks.push_back({type, groups, {}, {}, entity, {}, groups.empty()});
    }
    read_element(blocks.back(), tag);
  }

  void read_elements_2() {
    const Size count = in_.plausible(in_.text<Size>());
    in_.rest_of_line();
    for (Size done = 0; done < count;) {
      // A binary file states the type once for a run of elements, a text file for each.
      const Size first_tag = in_.binary() ? 0 : read_tag();
      const ElementType* const type = read_type();
      const Size run = in_.binary() ? read_tag() : 1;
      const Size labels = read_tag();
      for (Size i = 0; i < run; ++i, ++done) {
        read_element_2(in_.binary() ? read_tag() : first_tag, type, labels);
      }
    }
  }

  void read_elements_4() {
    for (Size left = read_block_count(false); left > 0; --left) {
      const int dim = read_dimension();
      const int tag = in_.number<int>();
      const Entity& entity = entities_.try_emplace({dim, tag}, Entity{tag}).first->second;
      ElementBlock block{read_type(), entity.groups, {}, {}, entity.number, entity.reversed_in};
      for (Size i = in_.plausible(in_.number<Size>()); i > 0; --i) read_element(block, read_tag());
      if (!block.tags.empty() && !entity.is_cut) file_.blocks.push_back(std::move(block));
    }
  }

  Scanner in_;
  size_t bytes_;
  MeshFile file_;
  bool version_4_ = false;
  NodeIndex node_index_;
  /// By dimension and tag.
  std::map<std::pair<int, int>, Entity> entities_;
  /// Those that the file holds.
  std::set<int> partitions_;
};

}  // namespace

const ElementType* gmsh_element_type(int number) {
  const bool is_known = number >= 1 && number <= static_cast<int>(std::size(element_types));
  return is_known ? &element_types[number - 1] : nullptr;
}

std::string unpadded(std::string_view name) {
  const size_t first = name.find_first_not_of(" \t");
  if (first == std::string_view::npos) return {};
  return std::string(name.substr(first, name.find_last_not_of(" \t") + 1 - first));
}

MeshFile parse_gmsh(std::string_view content, const std::string& name) {
  if (const auto other = describe_foreign_format(content)) {
    throw input_error(fmt::format("{} is not a mesh that Osier can read: {}", name, *other));
  }
  return Parser(content, name).parse();
}

}  // namespace osier
