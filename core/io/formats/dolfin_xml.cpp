#include "core/io/formats/dolfin_xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/io/formats/dolfin_entities.hpp"
#include "core/io/formats/named_files.hpp"
#include "core/io/scanner.hpp"
#include "core/io/xml_file.hpp"

namespace osier {
namespace {

namespace fs = std::filesystem;

constexpr std::array companion_endings = {"_physical_region", "_facet_region"};

std::string dolfin_stem(const fs::path& path) {
  return (path.extension() == ".gz" ? path.stem() : path).stem().string();
}

std::optional<fs::path> xml_beside(const fs::path& path, const std::string& stem) {
  for (const char* const ending : {".xml", ".xml.gz"}) {
    std::error_code ignored;
    const fs::path other = path.parent_path() / (stem + ending);
    if (fs::exists(other, ignored)) return other;
  }
  return std::nullopt;
}

/// A list's items, which must be as many as its size says.
std::vector<pugi::xml_node> dolfin_items(const XmlFile& xml, pugi::xml_node list,
                                         const char* name) {
  const auto children = list.children(name);
  std::vector<pugi::xml_node> items(children.begin(), children.end());
  if (items.size() == xml.count(list, "size")) return items;
  xml.fail(list, fmt::format("its size is {}, but it has {} of <{}>.", xml.count(list, "size"),
                             items.size(), name));
}

std::vector<pugi::xml_node> dolfin_items_by_index(const XmlFile& xml, pugi::xml_node list,
                                                  const char* name) {
  const std::vector<pugi::xml_node> items = dolfin_items(xml, list, name);
  std::vector<pugi::xml_node> sorted(items.size());
  for (const pugi::xml_node item : items) {
    const std::uint64_t index = xml.count(item, "index");
    if (index >= items.size() || !sorted[index].empty())
      xml.fail(item, fmt::format("the index {} is out of range, or comes twice.", index));
    sorted[index] = item;
  }
  return sorted;
}

class DolfinXmlReader {
 public:
  DolfinXmlReader(const XmlFile& xml, const std::string& name) : draft_(name) {
    const pugi::xml_node mesh = xml.child(xml.root(), "mesh");
    const std::string type = mesh.attribute("celltype").value();
    if (type != "triangle" && type != "tetrahedron") {
      xml.fail(mesh, fmt::format("the celltype {} is neither triangle nor tetrahedron.",
                                 Scanner::quote(type)));
    }
    dim_ = type == "triangle" ? 2 : 3;
    const bool has_z = dim_ == 3 || xml.count(mesh, "dim") == 3;
    for (const auto vertex : dolfin_items_by_index(xml, xml.child(mesh, "vertices"), "vertex")) {
      draft_.file.add_point({{xml.number(vertex, "x"), xml.number(vertex, "y"),
                              has_z ? xml.number(vertex, "z") : 0}});
    }
    MarkedGrid& cells = grids_.emplace_back(MarkedGrid{"mesh", {{&simplex_order(dim_), 0}}});
    for (const auto cell : dolfin_items_by_index(xml, xml.child(mesh, "cells"), type.c_str())) {
      constexpr std::array names = {"v0", "v1", "v2", "v3"};
      for (size_t k = 0; k <= dim_; ++k)
        cells.nodes.push_back(static_cast<std::int64_t>(xml.count(cell, names[k])));
      ++cells.runs[0].count;
    }
  }

  void add_own_markers(const XmlFile& xml) {
    const pugi::xml_node mesh = xml.root().child("mesh");
    for (const pugi::xml_node list : mesh.child("domains").children("mesh_value_collection"))
      add_markers(xml, list, "domains");
    if (!mesh.child("data").first_child().empty()) draft_.file.add_notice("its <data> is left out");
  }

  void add_companions(const fs::path& path) {
    for (const char* const ending : companion_endings) {
      const std::optional<fs::path> other = xml_beside(path, dolfin_stem(path) + ending);
      if (!other) continue;
      add_marker_file(XmlFile(read_xml_text(*other), other->string()), ending + 1);
      draft_.file.add_notice(printable("markers are read from " + other->filename().string()));
    }
  }

  void add_marker_file(const XmlFile& xml, const std::string& name) {
    const pugi::xml_node function = xml.root().child("mesh_function");
    const pugi::xml_node owner = function.empty() ? xml.root() : function;
    const pugi::xml_node list = owner.child("mesh_value_collection");
    add_markers(xml, list.empty() ? xml.child(xml.root(), "mesh_function") : list, name);
  }

  MeshFile finish() && { return combine_grids(std::move(draft_), grids_); }

 private:
  struct Facet {
    std::array<std::int64_t, 3> vertices;
    size_t first_use;
    bool is_outer;
  };

  /// `list` goes by cells and local numbers, or else by DOLFIN's own numbers for the entities.
  void add_markers(const XmlFile& xml, pugi::xml_node list, const std::string& name) {
    const std::uint64_t dim = xml.count(list, "dim");
    if (dim > dim_) xml.fail(list, fmt::format("dim is {}, more than the mesh's.", dim));
    if (dim == 1 && dim_ == 3) return draft_.file.add_notice("the markers of edges are left out");
    MarkedGrid grid{name, {{&simplex_order(dim), 0}}};
    const bool is_local = std::string_view(list.name()) == "mesh_value_collection";
    const std::vector<pugi::xml_node> items =
        is_local ? dolfin_items(xml, list, "value") : dolfin_items_by_index(xml, list, "entity");
    std::vector<double> values;
    for (const pugi::xml_node item : items) {
      const std::string_view word = item.attribute("value").value();
      values.push_back(word == "true" ? 1 : word == "false" ? 0 : xml.number(item, "value"));
      if (is_local && !add_local_entity(grid, grids_[0], xml.count(item, "cell_index"),
                                        xml.count(item, "local_entity"))) {
        xml.fail(item, fmt::format("entity {} of cell {} is out of range.",
                                   xml.count(item, "local_entity"), xml.count(item, "cell_index")));
      }
    }
    if (!is_local) list_all_entities(xml, list, values, grid);
    const bool are_whole = std::string_view(list.attribute("type").value()) != "double";
    set_entity_values(grid, std::move(values), are_whole, static_cast<int>(dim_));
    grids_.push_back(std::move(grid));
  }

  void list_all_entities(const XmlFile& xml, pugi::xml_node list, const std::vector<double>& values,
                         MarkedGrid& grid) const {
    const size_t dim = grid.runs[0].order->type->dim;
    std::vector<Facet> facets;
    if (dim == dim_) {
      grid.nodes = grids_[0].nodes;
    } else if (dim == 0) {
      for (size_t i = 0; i < draft_.file.points(); ++i)
        grid.nodes.push_back(static_cast<std::int64_t>(i));
    } else {
      facets = sorted_facets();
      for (const Facet& facet : facets)
        grid.nodes.insert(grid.nodes.end(), facet.vertices.begin(), facet.vertices.begin() + dim_);
    }
    grid.runs[0].count = grid.nodes.size() / (dim + 1);
    if (grid.size() != values.size()) {
      xml.fail(list, fmt::format("it has {} values, and the mesh has {} such entities.",
                                 values.size(), grid.size()));
    }
    if (!facets.empty() && fits_older_numbering(facets, values)) {
      xml.fail(list,
               "its markers do not fit the boundary as DOLFIN numbers the facets today. It "
               "may come from an old version: convert the mesh again, or name its .msh file.");
    }
  }

  /// DOLFIN numbers them in the order of their sorted vertices.
  std::vector<Facet> sorted_facets() const {
    MarkedGrid sides{"", {{&simplex_order(dim_ - 1), 0}}};
    std::vector<Facet> uses(grids_[0].nodes.size());
    for (size_t i = 0; i < uses.size(); ++i) {
      sides.nodes.clear();
      add_local_entity(sides, grids_[0], i / (dim_ + 1), i % (dim_ + 1));
      uses[i] = {{}, i, true};
      std::copy(sides.nodes.begin(), sides.nodes.end(), uses[i].vertices.begin());
    }
    std::stable_sort(uses.begin(), uses.end(),
                     [](const Facet& a, const Facet& b) { return a.vertices < b.vertices; });
    std::vector<Facet> facets;
    for (const Facet& use : uses) {
      if (facets.empty() || facets.back().vertices != use.vertices) {
        facets.push_back(use);
      } else {
        facets.back().is_outer = false;
      }
    }
    return facets;
  }

  /// The file does not say which version numbered its facets. This tries their order of first use:
  /// it must not put most markers on the boundary where today's order does not.
  static bool fits_older_numbering(std::vector<Facet> facets, const std::vector<double>& values) {
    const auto outer_markers = [&] {
      size_t count = 0;
      for (size_t i = 0; i < values.size(); ++i) count += values[i] != 0 && facets[i].is_outer;
      return count;
    };
    const size_t marked = values.size() - std::count(values.begin(), values.end(), 0.0);
    const size_t today = outer_markers();
    std::sort(facets.begin(), facets.end(),
              [](const Facet& a, const Facet& b) { return a.first_use < b.first_use; });
    return outer_markers() > today && 2 * outer_markers() > marked;
  }

  MeshDraft draft_;
  size_t dim_;
  /// The mesh's cells come first.
  std::vector<MarkedGrid> grids_;
};

/// The markers in NAME_ENDING.xml belong to the mesh in NAME.xml.
MeshFile read_dolfin_markers(const XmlFile& xml, const fs::path& path) {
  const std::string stem = dolfin_stem(path);
  for (size_t cut = stem.size(); cut > 0 && (cut = stem.rfind('_', cut - 1)) != stem.npos;) {
    const std::optional<fs::path> mesh = xml_beside(path, stem.substr(0, cut));
    if (!mesh) continue;
    // These are read with their mesh.
    if (std::count(companion_endings.begin(), companion_endings.end(), stem.substr(cut)) > 0)
      return {path.string(), {}, {}, {}};
    DolfinXmlReader reader(XmlFile(read_xml_text(*mesh), mesh->string()), path.string());
    reader.add_marker_file(xml, stem.substr(cut + 1));
    return std::move(reader).finish();
  }
  throw input_error(
      fmt::format("{}: it has no <mesh>. Markers in NAME_SOMETHING.xml need their mesh beside "
                  "them, in NAME.xml.",
                  path.string()));
}

}  // namespace

bool is_dolfin_xml(std::string_view head) { return xml_root_name(text_head(head)) == "dolfin"; }

MeshFile read_dolfin_xml(const fs::path& path) {
  const XmlFile xml(read_xml_text(path), path.string());
  if (xml.root().child("mesh").empty()) return read_dolfin_markers(xml, path);
  DolfinXmlReader reader(xml, path.string());
  reader.add_own_markers(xml);
  reader.add_companions(path);
  return std::move(reader).finish();
}

}  // namespace osier
