#include "core/io/formats/dolfin_hdf5.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/io/encoding.hpp"
#include "core/io/formats/dolfin_entities.hpp"
#include "core/io/formats/hdf5_file.hpp"
#include "core/io/markers.hpp"
#include "core/io/scanner.hpp"

namespace osier {
namespace {

class DolfinHdf5Reader {
 public:
  explicit DolfinHdf5Reader(const std::filesystem::path& path) : in_(path), draft_(path.string()) {}

  MeshFile read() && {
    find_groups();
    const std::vector<std::uint64_t> shape = table_shape(mesh_ + "/coordinates");
    coordinates_ = in_.read<double>(mesh_ + "/coordinates");
    space_dim_ = shape[1];
    draft_.file.add_points(coordinates_, space_dim_);
    if (!has(mesh_, "values")) grids_.push_back(read_topology(mesh_));
    for (const std::string& group : functions_) read_function(group);
    return combine_grids(std::move(draft_), grids_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { draft_.file.fail(printable(cause)); }

  void leave_out(const std::string& group, const char* why) {
    draft_.file.add_notice(printable(fmt::format("{} is left out: {}", group, why)));
  }

  bool has(const std::string& group, const char* dataset) const {
    return in_.paths().count(group + "/" + dataset) > 0;
  }

  static std::string last_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

  void find_groups() {
    std::vector<std::string> meshes;
    std::vector<std::string> groups{""};
    groups.insert(groups.end(), in_.paths().begin(), in_.paths().end());
    for (const std::string& group : groups) {
      if (has(group, "values") && (has(group, "topology") || has(group, "entities"))) {
        functions_.push_back(group);
      } else if (has(group, "coordinates") || group == "/mesh") {
        meshes.push_back(group);
      }
    }
    const auto is_usual = [](const std::string& group) { return is_marker_name(last_name(group)); };
    std::stable_partition(functions_.begin(), functions_.end(), is_usual);
    // A mesh function carries its own points, so a file may do without a mesh.
    if (meshes.empty() && !functions_.empty()) meshes = {functions_[0]};
    if (meshes.empty()) {
      fail(
          "this HDF5 file has no DOLFIN mesh, a group with coordinates and topology. If an .xdmf "
          "file goes with it, name that one.");
    }
    mesh_ = std::count(meshes.begin(), meshes.end(), "/mesh") > 0 ? "/mesh" : meshes[0];
    has_other_meshes_ = meshes.size() > 1;
    if (has_other_meshes_) {
      draft_.file.add_notice(
          printable(fmt::format("of its {} meshes, {} is read", meshes.size(), mesh_)));
    }
  }

  std::vector<std::uint64_t> table_shape(const std::string& path) const {
    std::vector<std::uint64_t> shape = in_.describe(path).shape;
    if (shape.size() != 2) fail(fmt::format("{} must have rows and columns.", path));
    return shape;
  }

  /// Some versions go round a quadrilateral as VTK does, and others row by row.
  bool goes_by_rows(const std::vector<std::int64_t>& nodes) const {
    const auto is_point = [&](std::int64_t i) {
      return static_cast<size_t>(i) < draft_.file.points();
    };
    if (nodes.empty() || !std::all_of(nodes.begin(), nodes.begin() + 4, is_point)) return false;
    double alignment = 0;
    for (size_t axis = 0; axis < space_dim_; ++axis) {
      const auto x = [&](int k) { return coordinates_[nodes[k] * space_dim_ + axis]; };
      alignment += (x(1) - x(0)) * (x(3) - x(2));
    }
    return alignment > 0;
  }

  const ElementType* cell_type() const {
    return grids_.empty() ? nullptr : grids_[0].runs[0].order->type;
  }

  MarkedGrid read_topology(const std::string& group) {
    const std::string path = group + "/topology";
    const std::vector<std::uint64_t> shape = table_shape(path);
    const std::map<std::string, std::uint64_t> vertices = {{"point", 1},       {"interval", 2},
                                                           {"triangle", 3},    {"quadrilateral", 4},
                                                           {"tetrahedron", 4}, {"hexahedron", 8}};
    const std::string name = in_.text_attribute(path, "celltype");
    const auto fits = [&](const auto& entry) {
      return entry.second == shape[1] && (name.empty() || entry.first == name);
    };
    if (std::none_of(vertices.begin(), vertices.end(), fits)) {
      fail(fmt::format("{} has {} columns, which is the wrong size for the celltype {}.", path,
                       shape[1], Scanner::quote(name)));
    }
    MarkedGrid grid{last_name(group)};
    grid.nodes = in_.read<std::int64_t>(path);
    const bool in_cubes = cell_type() != nullptr && cell_type()->nodes > cell_type()->dim + 1;
    const bool is_square = name.empty() ? in_cubes || space_dim_ < 3 : name == "quadrilateral";
    if (shape[1] == 8 || (shape[1] == 4 && is_square)) {
      // VTK's pixel and quadrilateral, or its voxel and hexahedron.
      const int vtk_type = (shape[1] == 4 ? 8 : 11) + (goes_by_rows(grid.nodes) ? 0 : 1);
      grid.runs = {{vtk_node_order(vtk_type), shape[0]}};
    } else {
      grid.runs = {{&simplex_order(shape[1] - 1), shape[0]}};
    }
    return grid;
  }

  /// Older value collections list a cell and a local number for each value.
  MarkedGrid read_local_entities(const std::string& group) {
    const ElementType* const type = cell_type();
    if (type == nullptr || type->nodes != type->dim + 1 || type->dim < 2)
      fail(fmt::format("{} needs a mesh of triangles or tetrahedra.", group));
    const std::uint64_t dim = in_.count_attribute(group, "dimension");
    if (dim > static_cast<size_t>(type->dim))
      fail(fmt::format("{} has no valid dimension.", group));
    MarkedGrid grid{last_name(group), {{&simplex_order(dim), 0}}};
    if (dim == 1 && type->dim == 3) return grid;
    const std::vector<std::int64_t> cells = in_.read<std::int64_t>(group + "/cells");
    const std::vector<std::int64_t> locals = in_.read<std::int64_t>(group + "/entities");
    const std::vector<size_t> rows = rows_of_cells();
    for (size_t i = 0; i < std::min(cells.size(), locals.size()); ++i) {
      if (static_cast<size_t>(cells[i]) >= rows.size() ||
          !add_local_entity(grid, grids_[0], rows[cells[i]], locals[i])) {
        fail(fmt::format("entry {} of {} is out of range.", i, group));
      }
    }
    return grid;
  }

  /// A parallel run writes the cells in another order than that of their numbers.
  std::vector<size_t> rows_of_cells() {
    std::vector<size_t> rows(grids_[0].size());
    std::iota(rows.begin(), rows.end(), 0);
    if (!has(mesh_, "cell_indices")) return rows;
    size_t row = 0;
    for (const std::int64_t number : in_.read<std::int64_t>(mesh_ + "/cell_indices")) {
      if (static_cast<size_t>(number) >= rows.size()) fail("a cell's index is out of range.");
      rows[number] = row++;
    }
    return rows;
  }

  bool is_of_another_mesh(const std::string& group) {
    if (!has(group, "coordinates")) return has_other_meshes_ && group.rfind(mesh_ + "/", 0) != 0;
    const std::string path = group + "/coordinates";
    // A mesh may have been moved since, so its size decides unless there are others.
    return has_other_meshes_ ? in_.read<double>(path) != coordinates_
                             : table_shape(path)[0] != draft_.file.points();
  }

  void read_function(const std::string& group) {
    if (is_of_another_mesh(group)) return leave_out(group, "it may belong to another mesh");
    MarkedGrid grid = has(group, "topology") ? read_topology(group) : read_local_entities(group);
    const int dim = grid.runs[0].order->type->dim;
    const int mesh_dim = cell_type() != nullptr ? cell_type()->dim : dim;
    if (dim == 1 && mesh_dim == 3) return leave_out(group, "it marks edges");
    std::vector<double> values = in_.read<double>(group + "/values");
    if (values.size() != grid.size())
      fail(fmt::format("{} has {} values for {} entities.", group, values.size(), grid.size()));
    set_entity_values(grid, std::move(values), in_.describe(group + "/values").is_whole, mesh_dim);
    grid.adds_no_cells = !has(mesh_, "values");
    grids_.push_back(std::move(grid));
  }

  Hdf5File in_;
  MeshDraft draft_;
  std::string mesh_;
  bool has_other_meshes_ = false;
  std::vector<std::string> functions_;
  std::vector<double> coordinates_;
  size_t space_dim_ = 0;
  std::vector<MarkedGrid> grids_;
};

}  // namespace

MeshFile read_dolfin_hdf5(const std::filesystem::path& path) {
  return DolfinHdf5Reader(path).read();
}

}  // namespace osier
