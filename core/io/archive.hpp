#pragma once

#include <filesystem>
#include <functional>

#include "core/error.hpp"
#include "core/io/notes.hpp"
#include "core/parallel/communicator.hpp"

// An HDF5 file of notes and of tables whose rows are spread over the ranks. Everything in it has a
// checksum; a table has one for each row, in an extra column. All functions are collective.

namespace osier {

struct TableShape {
  std::int64_t rows;
  std::int64_t width;
  /// This rank's rows, rising.
  std::vector<std::int64_t> own;
};

struct TableSource {
  std::string name;
  const TableShape& shape;
  /// This rank's rows, end to end.
  std::function<std::vector<double>()> rows;
};

/// Returns once the file is on the disk. A failure is a system Error, and leaves no file.
void write_archive(const Communicator& ranks, const std::filesystem::path& path, const Notes& notes,
                   const std::vector<TableSource>& tables);

/// Bad input, for which an older file may stand in.
class DamagedFile : public Error {
 public:
  explicit DamagedFile(const std::string& message) : Error(Fault::input, message) {}
};

Notes read_notes(const Communicator& ranks, const std::filesystem::path& path);
std::vector<double> read_table(const Communicator& ranks, const std::filesystem::path& path,
                               const TableShape& shape, const std::string& name);

}  // namespace osier
