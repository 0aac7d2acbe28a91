#include "apps/output_folder.hpp"

#include <fmt/core.h>

#include <regex>
#include <set>
#include <thread>

#include "core/error.hpp"
#include "core/io/file.hpp"

namespace osier {
namespace fs = std::filesystem;

namespace {

constexpr const char* latest_checkpoint = "checkpoint.h5";
constexpr const char* previous_checkpoint = "checkpoint.previous.h5";
constexpr const char* case_mark =
    "# The case as Osier ran it. The next run in this folder replaces it.\n";

}  // namespace

fs::path default_output_folder(const fs::path& case_file) {
  const fs::path full = fs::absolute(case_file).lexically_normal();
  return "results" / (full.stem() == "case" ? full.parent_path().filename() : full.stem());
}

std::string immersed_name(const std::string& frame) {
  return "immersed" + frame.substr(std::min(frame.find('_'), frame.size()));
}

OutputFolder::OutputFolder(fs::path path, const Communicator& ranks)
    : path_(std::move(path)), ranks_(ranks) {
  on_root([&] {
    const fs::path record = path_ / "case.toml";
    if (fs::exists(record) && read_file(record, UINT64_MAX).rfind(case_mark, 0) != 0) {
      throw input_error(fmt::format(
          "{} would be overwritten, and is not from an earlier run. Choose another folder with -o.",
          record.string()));
    }
    fs::create_directories(path_);
    const OpenFile& folder = lock_.emplace(path_);
    // The ranks of a run that was killed take a moment to go.
    for (int tries = 0; !folder.try_lock(); ++tries) {
      if (tries == 50) {
        throw input_error(fmt::format(
            "another run is writing to {}. Choose another folder with -o.", path_.string()));
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  });
}

void OutputFolder::on_root(const std::function<void()>& work) const {
  ranks_.share_errors([&] {
    try {
      if (ranks_.is_root()) work();
    } catch (const fs::filesystem_error& error) {
      throw cannot_write(error.path1(), error.code().value());
    }
  });
}

std::vector<fs::path> OutputFolder::checkpoints() const {
  std::vector<fs::path> found;
  for (const char* name : {latest_checkpoint, previous_checkpoint}) {
    int exists = 0;
    on_root([&] { exists = fs::exists(path_ / name) ? 1 : 0; });
    if (ranks_.max(exists) > 0) found.push_back(path_ / name);
  }
  return found;
}

void OutputFolder::remove_results(const std::function<bool(const std::string&)>& is_kept) const {
  const std::regex result(R"((summary\.json|monitors\.csv|report\.html|wall\.vtp|)"
                          R"((solution|immersed)\.pvd|)"
                          R"((solution|immersed|last_good|last_good_immersed)(_\d+)*\.p?vtu))"
                          R"((\.partial)?|checkpoint\.h5\.partial)");
  for (const auto& entry : fs::directory_iterator(path_)) {
    const std::string name = entry.path().filename().string();
    if (std::regex_match(name, result) && !is_kept(name)) fs::remove(entry);
  }
}

void OutputFolder::clear() const {
  on_root([&] {
    fs::remove(path_ / previous_checkpoint);
    fs::remove(path_ / latest_checkpoint);
    // Without the record of a run, files with such names are the user's own.
    if (fs::exists(path_ / "case.toml")) remove_results([](const std::string&) { return false; });
  });
}

void OutputFolder::rewind(const std::vector<VtkFrame>& frames) const {
  on_root([&] {
    // A frame's pieces add a rank's number to its name.
    const auto stem = [](const std::string& name) {
      return name.substr(0, name.find_first_of("_.", name.find('_') + 1));
    };
    std::set<std::string> kept{"monitors", "solution", "immersed"};
    for (const VtkFrame& frame : frames) {
      kept.insert({stem(frame.file), stem(immersed_name(frame.file))});
    }
    remove_results([&](const std::string& name) { return kept.count(stem(name)) > 0; });
  });
}

void OutputFolder::record_case(const std::string& as_run) const {
  write("case.toml", case_mark + as_run);
}

void OutputFolder::write(const char* name, const std::string& text) const {
  on_root([&] { write_file(path_ / name, [&](std::ostream& out) { out << text; }); });
}

void OutputFolder::append(const char* name, const std::string& text) const {
  on_root([&] { OpenFile(path_ / name).append(text); });
}

void OutputFolder::list_frames(std::vector<VtkFrame> frames, bool has_immersed) const {
  on_root([&] {
    write_vtk_series(path_ / "solution.pvd", frames);
    if (!has_immersed) return;
    for (VtkFrame& frame : frames) frame.file = immersed_name(frame.file);
    write_vtk_series(path_ / "immersed.pvd", frames);
  });
}

void OutputFolder::write_wall(const WallSurface& wall) const {
  on_root([&] {
    write_vtk_surface(path_ / "wall.vtp", wall.points, wall.corners, wall.dim, wall.fields);
  });
}

void OutputFolder::replace_checkpoint(const std::function<void(const fs::path&)>& save) const {
  const fs::path latest = path_ / latest_checkpoint;
  const fs::path partial = latest.string() + ".partial";
  save(partial);
  on_root([&] {
    if (fs::exists(latest)) fs::rename(latest, path_ / previous_checkpoint);
    fs::rename(partial, latest);
    OpenFile(path_).sync();
  });
}

void OutputFolder::set_aside(const fs::path& checkpoint) const {
  on_root([&] { fs::rename(checkpoint, checkpoint.string() + ".damaged"); });
}

}  // namespace osier
