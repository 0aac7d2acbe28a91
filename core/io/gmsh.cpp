#include "core/io/gmsh.hpp"

#include <cmath>
#include <unordered_map>

#include "core/io/gmsh_scanner.hpp"

namespace osier {
namespace {

using Size = std::uint64_t;

/// Gmsh's types 1 to 19.
constexpr ElementType element_types[] = {{"2-node lines", 1, 2, true},
                                         {"triangles", 2, 3, false},
                                         {"quadrilaterals", 2, 4, true},
                                         {"tetrahedra", 3, 4, false},
                                         {"hexahedra", 3, 8, true},
                                         {"prisms", 3, 6, false},
                                         {"pyramids", 3, 5, false},
                                         {"3-node lines", 1, 3, true},
                                         {"6-node triangles", 2, 6, false},
                                         {"9-node quadrilaterals", 2, 9, true},
                                         {"10-node tetrahedra", 3, 10, false},
                                         {"27-node hexahedra", 3, 27, true},
                                         {"18-node prisms", 3, 18, false},
                                         {"14-node pyramids", 3, 14, false},
                                         {"points", 0, 1, false},
                                         {"8-node quadrilaterals", 2, 8, true},
                                         {"20-node hexahedra", 3, 20, true},
                                         {"15-node prisms", 3, 15, false},
                                         {"13-node pyramids", 3, 13, false}};

class Parser {
 public:
  Parser(std::string_view content, const std::string& name) : in_(content, name) {
    file_.name = name;
  }

  GmshFile parse() && {
    read_format();
    while (!in_.at_end()) {
      const std::string section(in_.word());
      if (section[0] != '$') {
        in_.fail(fmt::format("expected a section, found {}.", GmshScanner::quote(section)));
      }
      in_.rest_of_line();
      const std::string end = "$End" + section.substr(1);
      if (section == "$PhysicalNames") {
        read_names();
      } else if (section == "$Entities" && version_4_) {
        read_entities();
      } else if (section == "$Nodes") {
        version_4_ ? read_nodes_4() : read_nodes_2();
      } else if (section == "$Elements") {
        version_4_ ? read_elements_4() : read_elements_2();
      } else if (section == "$PartitionedEntities") {
        in_.fail("the mesh is partitioned. Save it whole; Osier partitions it itself.");
      } else {
        in_.skip_to(end);
      }
      in_.expect(end);
    }
    return std::move(file_);
  }

 private:
  void read_format() {
    if (in_.at_end() || in_.word() != "$MeshFormat") {
      in_.fail("this is not a Gmsh mesh: it does not begin with $MeshFormat.");
    }
    const auto version = in_.word();
    version_4_ = version == "4.1";
    if (!version_4_ && version != "2" && version.substr(0, 2) != "2.") {
      in_.fail(fmt::format("cannot read version {}. Save the mesh with -format msh41 or msh22.",
                           GmshScanner::quote(version)));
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
      file_.group_names[{dim, number}] = line.substr(open + 1, close - open - 1);
    }
  }

  std::vector<int> read_list() {
    std::vector<int> list(in_.plausible(in_.number<Size>()));
    for (int& item : list) item = in_.number<int>();
    return list;
  }

  void read_entities() {
    Size counts[4];
    for (Size& count : counts) count = in_.plausible(in_.number<Size>());
    for (int dim = 0; dim < 4; ++dim) {
      for (Size i = 0; i < counts[dim]; ++i) {
        const int tag = in_.number<int>();
        for (int k = 0; k < (dim == 0 ? 3 : 6); ++k) skip_real();  // bounding box
        auto& groups = entity_groups_[{dim, tag}] = read_list();
        // A sign only records the entity's orientation within the group.
        for (int& group : groups) group = static_cast<int>(std::labs(group));
        if (dim > 0) read_list();  // bounding entities
      }
    }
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
    if (!node_index_.emplace(tag, static_cast<int>(file_.points.size())).second) {
      in_.fail(fmt::format("node {} is defined twice.", tag));
    }
    file_.points.push_back(point);
  }

  void read_nodes_2() {
    const Size count = in_.plausible(in_.text<Size>());
    in_.rest_of_line();
    for (Size i = 0; i < count; ++i) read_node(read_tag());
  }

  /// Version 4 opens with the number of blocks, then totals that the blocks repeat.
  Size read_block_count() {
    const Size blocks = in_.plausible(in_.number<Size>());
    in_.plausible(in_.number<Size>());
    in_.number<Size>();
    in_.number<Size>();
    return blocks;
  }

  void read_nodes_4() {
    for (Size left = read_block_count(); left > 0; --left) {
      const int dim = in_.number<int>();
      in_.number<int>();
      const int parameters = in_.number<int>() != 0 ? dim : 0;
      std::vector<Size> tags(in_.plausible(in_.number<Size>()));
      for (Size& tag : tags) tag = read_tag();
      for (const Size tag : tags) {
        read_node(tag);
        for (int k = 0; k < parameters; ++k) skip_real();
      }
    }
  }

  Size read_tag() { return version_4_ ? in_.number<Size>() : in_.number<std::uint32_t>(); }

  ElementType read_type() {
    const int code = in_.number<int>();
    if (code < 1 || code > static_cast<int>(std::size(element_types))) {
      in_.fail(fmt::format("cannot read element type {}. Mesh with order 1 or 2.", code));
    }
    return element_types[code - 1];
  }

  void read_element(ElementBlock& block, Size tag) {
    block.tags.push_back(tag);
    for (int k = 0; k < block.type.nodes; ++k) {
      const Size node = read_tag();
      const auto found = node_index_.find(node);
      if (found == node_index_.end()) {
        in_.fail(fmt::format("element {} uses node {}, which is not defined.", tag, node));
      }
      block.nodes.push_back(found->second);
    }
  }

  /// Reads the rest of one element, whose first label is its physical group or zero.
  void read_element_2(Size tag, const ElementType& type, Size labels) {
    std::vector<int> groups;
    for (Size k = 0; k < labels; ++k) {
      const int label = in_.number<int>();
      if (k == 0 && label != 0) groups.push_back(label);
    }
    auto& blocks = file_.blocks;
    if (blocks.empty() || blocks.back().type.name != type.name || blocks.back().groups != groups) {
      blocks.push_back({type, groups, {}, {}});
    }
    read_element(blocks.back(), tag);
  }

  void read_elements_2() {
    const Size count = in_.plausible(in_.text<Size>());
    in_.rest_of_line();
    for (Size done = 0; done < count;) {
      // A binary file states the type once for a run of elements, a text file for each.
      const Size first_tag = in_.binary() ? 0 : read_tag();
      const ElementType type = read_type();
      const Size run = in_.binary() ? read_tag() : 1;
      const Size labels = read_tag();
      for (Size i = 0; i < run; ++i, ++done) {
        read_element_2(in_.binary() ? read_tag() : first_tag, type, labels);
      }
    }
  }

  void read_elements_4() {
    for (Size left = read_block_count(); left > 0; --left) {
      const int dim = in_.number<int>();
      const int entity = in_.number<int>();
      ElementBlock block{read_type(), entity_groups_[{dim, entity}], {}, {}};
      for (Size i = in_.plausible(in_.number<Size>()); i > 0; --i) read_element(block, read_tag());
      if (!block.tags.empty()) file_.blocks.push_back(std::move(block));
    }
  }

  GmshScanner in_;
  GmshFile file_;
  bool version_4_ = false;
  std::unordered_map<Size, int> node_index_;
  std::map<std::pair<int, int>, std::vector<int>> entity_groups_;
};

}  // namespace

GmshFile parse_gmsh(std::string_view content, const std::string& name) {
  return Parser(content, name).parse();
}

}  // namespace osier
