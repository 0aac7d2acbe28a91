#include "tests/support/msh_writer.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace osier::test {
namespace {

using Size = std::uint64_t;

int type_number(const ElementBlock& block) {
  return static_cast<int>(block.type - gmsh_element_type(1)) + 1;
}

class MshWriter {
 public:
  MshWriter(const MeshFile& file, const std::vector<Size>& tags, const MshFormat& format)
      : file_(file), tags_(tags), format_(format) {
    line("$MeshFormat");
    line(fmt::format("{} {:d} 8", format.version == 2 ? "2.2" : "4.1", format.binary));
    if (format.binary) row(1);
    close("MeshFormat");
    line("$PhysicalNames");
    line(std::to_string(file.group_names.size()));
    for (const auto& [key, name] : file.group_names) {
      line(fmt::format("{} {} \"{}\"", key.first, key.second, name));
    }
    line("$EndPhysicalNames");
    if (format.version == 2) {
      write_nodes_2();
      write_elements_2();
    } else {
      write_entities();
      write_nodes_4();
      write_elements_4();
    }
  }

  std::string bytes;

 private:
  void line(const std::string& text) { bytes += text + format_.line_end; }

  void close(const std::string& section) { line((format_.binary ? "\n$End" : "$End") + section); }

  template <class T>
  void put(T value) {
    if (format_.binary) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof(T));
    } else {
      bytes += fmt::format("{} ", value);
    }
  }

  template <class... T>
  void row(T... values) {
    (put(values), ...);
    if (!format_.binary) line("");
  }

  void write_nodes_2() {
    line("$Nodes");
    line(std::to_string(tags_.size()));
    for (size_t i = 0; i < tags_.size(); ++i) {
      const Point& point = file_.points[i];
      row(static_cast<int>(tags_[i]), point[0], point[1], point[2]);
    }
    close("Nodes");
  }

  void write_elements_2() {
    size_t count = 0;
    for (const auto& block : file_.blocks) count += block.tags.size() * block.groups.size();
    line("$Elements");
    line(std::to_string(count));
    for (const auto& block : file_.blocks) {
      for (const int group : block.groups) {
        if (format_.binary) row(type_number(block), static_cast<int>(block.tags.size()), 2);
        for (size_t i = 0; i < block.tags.size(); ++i) {
          put(static_cast<int>(block.tags[i]));
          if (!format_.binary) bytes += fmt::format("{} 2 ", type_number(block));
          put(group);
          put(block.entity);
          write_element_nodes<int>(block, i);
        }
      }
    }
    close("Elements");
  }

  template <class Tag>
  void write_element_nodes(const ElementBlock& block, size_t i) {
    for (int k = 0; k < block.type->nodes; ++k) put(static_cast<Tag>(tags_[block.element(i)[k]]));
    row();
  }

  void write_entities() {
    line("$Entities");
    for (int dim = 0; dim < 4; ++dim) {
      put<Size>(std::count_if(file_.blocks.begin(), file_.blocks.end(),
                              [&](const auto& block) { return block.type->dim == dim; }));
    }
    for (int dim = 1; dim < 4; ++dim) {
      for (const auto& block : file_.blocks) {
        if (block.type->dim != dim) continue;
        row(block.entity, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, Size{block.groups.size()});
        for (const int group : block.groups) put(group);
        row(Size{0});
      }
    }
    close("Entities");
  }

  void write_nodes_4() {
    const auto [least, greatest] = std::minmax_element(tags_.begin(), tags_.end());
    line("$Nodes");
    row(Size{1}, Size{tags_.size()}, *least, *greatest);
    row(2, 1, 0, Size{tags_.size()});
    for (const Size tag : tags_) row(tag);
    for (const Point& point : file_.points) row(point[0], point[1], point[2]);
    close("Nodes");
  }

  void write_elements_4() {
    Size count = 0;
    for (const auto& block : file_.blocks) count += block.tags.size();
    line("$Elements");
    row(Size{file_.blocks.size()}, count, Size{1}, count);
    for (const auto& block : file_.blocks) {
      row(block.type->dim, block.entity, type_number(block), Size{block.tags.size()});
      for (size_t i = 0; i < block.tags.size(); ++i) {
        put(block.tags[i]);
        write_element_nodes<Size>(block, i);
      }
    }
    close("Elements");
  }

  const MeshFile& file_;
  const std::vector<Size>& tags_;
  MshFormat format_;
};

}  // namespace

std::string write_msh(const MeshFile& file, const std::vector<std::uint64_t>& node_tags,
                      const MshFormat& format) {
  return MshWriter(file, node_tags, format).bytes;
}

}  // namespace osier::test
