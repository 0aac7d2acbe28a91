#include "core/io/formats/simvascular.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>

#include "core/error.hpp"
#include "core/io/elements.hpp"
#include "core/io/formats/vtk_xml.hpp"
#include "core/io/joining.hpp"
#include "core/io/mesh_formats.hpp"

namespace osier {
namespace {

namespace fs = std::filesystem;

/// In order of name, without hidden ones. Empty if it is no folder.
std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code failure;
  for (fs::directory_iterator entry(folder, failure); !failure && entry != fs::directory_iterator();
       entry.increment(failure)) {
    if (entry->path().filename().string()[0] != '.') paths.push_back(entry->path());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::optional<fs::path> volume_in(const fs::path& folder) {
  std::error_code ignored;
  const fs::path usual = folder / "mesh-complete.mesh.vtu";
  if (fs::is_regular_file(usual, ignored)) return usual;
  if (!fs::is_directory(folder / "mesh-surfaces", ignored)) return std::nullopt;
  std::vector<fs::path> volumes;
  for (const fs::path& path : entries_of(folder)) {
    if (path.extension() == ".vtu") volumes.push_back(path);
  }
  return volumes.size() == 1 ? std::optional(volumes[0]) : std::nullopt;
}

/// Two files of SimVascular's only repeat the faces of others.
bool is_surface_file(const fs::path& path) {
  return (path.extension() == ".vtp" || path.extension() == ".vtu") &&
         path.stem() != "walls_combined" && path.stem() != "mesh-complete.exterior";
}

/// A face's own ModelFaceID, if it has just one.
std::optional<int> model_face(const MeshFile& surface) {
  for (const MeshArray& array : surface.arrays) {
    if (array.name != "ModelFaceID" || !array.on_elements || array.values.empty()) continue;
    const auto [low, high] = std::minmax_element(array.values.begin(), array.values.end());
    if (*low == *high && *low > 0 && *low < 1e9) return static_cast<int>(*low);
  }
  return std::nullopt;
}

/// The whole goes by the folder's name, and any parts by their ModelRegionID.
void name_volume(MeshFile& volume, const std::string& name) {
  const int dim = volume.dimension();
  const std::set<int> numbers = group_numbers(volume, dim);
  const int whole = numbers.size() == 1 ? *numbers.begin() : unused_number(numbers);
  for (ElementBlock& block : volume.blocks) {
    if (block.type->dim == dim && numbers.size() != 1) block.groups.push_back(whole);
  }
  volume.group_names[{dim, whole}] = name;
}

}  // namespace

std::vector<fs::path> simvascular_folders(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_directory(path, ignored)) {
    const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
    const std::optional<fs::path> volume = volume_in(folder);
    const bool is_volume = volume && volume->filename() == path.filename() &&
                           fs::is_directory(folder / "mesh-surfaces", ignored);
    return is_volume ? std::vector{folder} : std::vector<fs::path>();
  }
  if (volume_in(path)) return {path};
  std::vector<fs::path> folders;
  for (const fs::path& entry : entries_of(path)) {
    if (volume_in(entry)) folders.push_back(entry);
  }
  if (!folders.empty()) return folders;
  throw input_error(
      fmt::format("cannot read {}: Is a directory, and neither it nor one in it has SimVascular's "
                  "mesh-complete.mesh.vtu. Name the mesh's files.",
                  path.string()));
}

MeshFile read_simvascular(const fs::path& folder) {
  const std::optional<fs::path> volume = volume_in(folder);
  if (!volume) throw input_error(folder.string() + " has no mesh-complete.mesh.vtu.");
  std::vector<MeshFile> files;
  files.push_back(read_vtk_xml(*volume));
  const int dim = files[0].dimension();
  name_volume(files[0], plain_path(folder).filename().string());

  std::set<int> taken = group_numbers(files[0], dim - 1);
  std::vector<std::optional<int>> numbers{std::nullopt};
  for (const fs::path& path : entries_of(folder / "mesh-surfaces")) {
    if (!is_surface_file(path)) continue;
    const std::optional<int> own = model_face(files.emplace_back(read_vtk_xml(path)));
    numbers.push_back(own && taken.insert(*own).second ? own : std::nullopt);
  }
  for (size_t k = 1; k < files.size(); ++k) {
    const int number = numbers[k] ? *numbers[k] : *taken.insert(unused_number(taken)).first;
    for (ElementBlock& block : files[k].blocks) {
      // An edge of second order is a polygon of three nodes.
      if (dim == 2 && block.type == gmsh_element_type(2)) block.type = gmsh_element_type(8);
      if (block.type->dim != dim - 1) {
        throw input_error(fmt::format("{} holds {}, which cannot be faces of a {}D mesh.",
                                      files[k].name, block.type->name, dim));
      }
      block.groups = {number};
    }
    files[k].group_names[{dim - 1, number}] = fs::path(files[k].name).stem().string();
    files[k].notices.clear();
  }
  MeshFile whole = unite(std::move(files));
  whole.name = folder.string();
  return whole;
}

}  // namespace osier
