#include "core/io/read_mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "core/io/elements.hpp"
#include "core/io/encoding.hpp"
#include "core/io/formats/simvascular.hpp"
#include "core/io/joining.hpp"
#include "core/io/mesh_formats.hpp"
#include "core/io/sharp_edges.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

namespace fs = std::filesystem;

/// With SimVascular's folders for what stands for them, and without what is read already.
std::vector<fs::path> mesh_sources(const std::vector<fs::path>& paths) {
  std::vector<fs::path> sources;
  std::set<fs::path> seen;
  for (const fs::path& path : paths) {
    const std::vector<fs::path> folders = simvascular_folders(path);
    for (const fs::path& source : folders.empty() ? std::vector{path} : folders) {
      if (seen.insert(plain_path(source)).second) sources.push_back(source);
    }
  }
  const auto is_covered = [&](const fs::path& source) {
    const fs::path folder = plain_path(source).parent_path();
    return folder.filename() == "mesh-surfaces" && seen.count(folder.parent_path()) > 0;
  };
  sources.erase(std::remove_if(sources.begin(), sources.end(), is_covered), sources.end());
  return sources;
}

/// Each one's stem, with as many of its folders as tell it from the others.
std::vector<std::string> source_labels(const std::vector<fs::path>& sources) {
  std::vector<std::string> labels;
  std::vector<fs::path> above;
  for (const fs::path& source : sources) {
    const fs::path path = plain_path(source);
    std::error_code ignored;
    const fs::path name = path.extension() == ".gz" ? path.stem() : path.filename();
    labels.push_back((fs::is_directory(path, ignored) ? name : name.stem()).string());
    above.push_back(path.parent_path());
  }
  for (bool grew = true; grew;) {
    grew = false;
    const std::multiset<std::string> all(labels.begin(), labels.end());
    for (size_t k = 0; k < labels.size(); ++k) {
      if (all.count(labels[k]) == 1) continue;
      // Files in one folder differ only in their extensions.
      if (!above[k].has_filename()) {
        labels[k] = sources[k].filename().string();
        continue;
      }
      labels[k] = above[k].filename().string() + '/' + labels[k];
      above[k] = above[k].parent_path();
      grew = true;
    }
  }
  return labels;
}

/// Numbers the groups of one dimension so that the files can be united. Groups of one name, or
/// without a name of one number, become one, and each file's share of it is a group too.
class GroupUnion {
 public:
  GroupUnion(std::vector<MeshFile>& files, const std::vector<std::string>& labels, int dim)
      : files_(files), labels_(labels), dim_(dim), new_numbers_(files.size()) {
    for (size_t k = 0; k < files.size(); ++k) {
      const std::set<int> numbers = group_numbers(files[k], dim);
      for (const int number : numbers) {
        const auto named = files[k].group_names.extract({dim, number});
        const std::string name = named.empty() ? "" : named.mapped();
        const Key key{name, name.empty() ? number : 0};
        shares_[key].push_back({k, number, numbers.size() == 1 && dim == files[k].dimension()});
        keys_of_[number].insert(key);
        taken_.insert(number);
      }
    }
  }

  void apply() && {
    for (const auto& [key, shares] : shares_) number_group(key.first, shares);
    for (size_t k = 0; k < files_.size(); ++k) {
      for (ElementBlock& block : files_[k].blocks) {
        if (block.type->dim != dim_) continue;
        for (std::vector<int>* const list : {&block.groups, &block.reversed_in}) {
          for (const int old : std::exchange(*list, {}))
            list->insert(list->end(), new_numbers_[k][old].begin(), new_numbers_[k][old].end());
        }
      }
    }
  }

 private:
  using Key = std::pair<std::string, int>;
  struct Share {
    size_t file;
    int number;
    /// It is all that its file holds.
    bool is_sole;
  };

  int fresh_number() { return *taken_.insert(unused_number(taken_)).first; }

  void add(const Share& share, int number, const std::string& name) {
    new_numbers_[share.file][share.number].push_back(number);
    if (!name.empty()) files_[share.file].group_names[{dim_, number}] = name;
  }

  void number_group(const std::string& name, const std::vector<Share>& shares) {
    // A number that would mean different groups is left to the one without a name, or to none.
    const int own = shares[0].number;
    const int number = !name.empty() && keys_of_[own].size() > 1 ? fresh_number() : own;
    const bool is_shared = shares.front().file != shares.back().file;
    const std::string shown = name.empty() ? std::to_string(number) : name;
    std::vector<std::string> aliases;
    for (const Share& share : shares) {
      const std::string& label = labels_[share.file];
      add(share, number, name.empty() && !is_shared && share.is_sole ? label : name);
      const std::string alias = share.is_sole ? label : fmt::format("{}/{}", label, shown);
      if (!is_shared || alias == name) continue;
      add(share, fresh_number(), alias);
      aliases.push_back('"' + alias + '"');
    }
    if (!is_shared) return;
    files_[0].notices.push_back(printable(
        fmt::format("several files have a group \"{}\", which means all of them; apart they are {}",
                    shown, to_text(aliases))));
  }

  std::vector<MeshFile>& files_;
  const std::vector<std::string>& labels_;
  int dim_;
  std::map<Key, std::vector<Share>> shares_;
  std::map<int, std::set<Key>> keys_of_;
  std::set<int> taken_;
  /// By file and old number.
  std::vector<std::map<int, std::vector<int>>> new_numbers_;
};

/// Puts those of one file's elements of a dimension that are in no group into a new one, if there
/// are any. The entity of a block is the place of its file.
std::optional<int> gather_unmarked(MeshFile& mesh, int dim, size_t file, std::set<int>& taken) {
  std::optional<int> number;
  for (ElementBlock& block : mesh.blocks) {
    if (block.type->dim != dim || !block.groups.empty() || block.entity != static_cast<int>(file))
      continue;
    if (!number) number = *taken.insert(unused_number(taken)).first;
    block.groups = {*number};
  }
  return number;
}

MeshFile unite_sources(std::vector<MeshFile> files, const std::vector<std::string>& labels) {
  int dim = 0;
  std::vector<std::string> names;
  for (const MeshFile& file : files) {
    dim = std::max(dim, file.dimension());
    names.push_back(file.name);
  }
  for (size_t k = 0; k < files.size(); ++k) {
    MeshFile& file = files[k];
    for (std::string& notice : file.notices) notice.insert(0, "in " + file.name + ", ");
    if (file.dimension() == dim || !group_numbers(file, dim - 1).empty()) continue;
    // Its number is settled below, with those of the other files.
    std::set<int> none;
    if (const auto number = gather_unmarked(file, dim - 1, k, none))
      file.group_names[{dim - 1, *number}] = labels[k];
  }
  for (int own = 0; own <= dim; ++own) GroupUnion(files, labels, own).apply();
  MeshFile whole = unite(std::move(files));
  whole.name = to_text(names);
  return whole;
}

}  // namespace

MeshFile read_mesh(const std::vector<fs::path>& paths) {
  if (paths.size() == 1 && is_gmsh(paths[0])) return read_mesh_part(paths[0]);
  const std::vector<fs::path> sources = mesh_sources(paths);
  const std::vector<std::string> labels = source_labels(sources);
  std::vector<MeshFile> files;
  for (const fs::path& source : sources) {
    MeshFile& file = files.emplace_back(read_mesh_part(source));
    sort_elements(file);
    for (ElementBlock& block : file.blocks) {
      block.entity = static_cast<int>(files.size()) - 1;
      block.may_be_in_group_zero = false;
    }
  }
  MeshFile mesh = files.size() == 1 ? std::move(files[0]) : unite_sources(std::move(files), labels);
  const int dim = mesh.dimension();
  if (dim < 2) throw input_error(mesh.name + ": the mesh has no 2D or 3D cells.");

  std::set<int> regions = group_numbers(mesh, dim);
  for (size_t k = 0; k < sources.size(); ++k) {
    const std::optional<int> number = gather_unmarked(mesh, dim, k, regions);
    if (!number) continue;
    const bool is_alone = sources.size() == 1;
    if (!is_alone) mesh.group_names[{dim, *number}] = labels[k];
    mesh.notices.push_back(fmt::format("the cells without a marker are the region \"{}\"",
                                       is_alone ? std::to_string(*number) : printable(labels[k])));
  }
  if (group_numbers(mesh, dim - 1).empty()) group_outer_faces(mesh);
  return mesh;
}

}  // namespace osier
