#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/io/file.hpp"
#include "core/io/vtk.hpp"
#include "core/parallel/communicator.hpp"
#include "solvers/output/wall_surface.hpp"

namespace osier {

/// results/NAME, where NAME is that of the case file or, for a case.toml, of its folder.
std::filesystem::path default_output_folder(const std::filesystem::path& case_file);

/// The name of the immersed solid's file that goes with a frame of the fluid.
std::string immersed_name(const std::string& frame);

/// The files of one run. All functions are collective, and the root does the work.
class OutputFolder {
 public:
  /// Makes the folder and locks it. Refuses one whose case.toml is the user's own.
  OutputFolder(std::filesystem::path path, const Communicator& ranks);

  const std::filesystem::path& path() const { return path_; }
  /// Those that exist, the latest first.
  std::vector<std::filesystem::path> checkpoints() const;

  /// Removes an earlier run's results, which could otherwise pass for this one's.
  void clear() const;
  /// Removes what a run wrote after the checkpoint with these frames.
  void rewind(const std::vector<VtkFrame>& frames) const;
  void record_case(const std::string& as_run) const;
  void write(const char* name, const std::string& text) const;
  void append(const char* name, const std::string& text) const;
  void list_frames(std::vector<VtkFrame> frames, bool has_immersed = false) const;
  void write_wall(const WallSurface& wall) const;

  /// Lets `save` write a file, and then makes that the checkpoint and keeps the one before.
  void replace_checkpoint(const std::function<void(const std::filesystem::path&)>& save) const;
  /// Renames a damaged checkpoint, so that it does not displace a good one.
  void set_aside(const std::filesystem::path& checkpoint) const;

 private:
  void on_root(const std::function<void()>& work) const;
  void remove_results(const std::function<bool(const std::string&)>& is_kept) const;

  std::filesystem::path path_;
  Communicator ranks_;
  std::optional<OpenFile> lock_;
};

}  // namespace osier
