#pragma once

#include <filesystem>
#include <functional>

#include "core/error.hpp"
#include "core/io/notes.hpp"
#include "core/parallel/communicator.hpp"

// An HDF5 file of notes and of tables whose rows are spread over the ranks. Everything in it has a
// checksum; a table has one for each row, in an extra column. All functions are collective.

namespace osier {

/// The shape that the tables share.
struct TableShape {
  std::int64_t rows;
  std::int64_t width;
  /// This rank's rows, rising.
  std::vector<std::int64_t> own;
};

/// This rank's rows of the named table, end to end.
using TableSource = std::function<std::vector<double>(const std::string& name)>;

/// Returns once the file is on the disk. A failure is a system Error, and leaves no file.
void write_archive(const Communicator& ranks, const std::filesystem::path& path, const Notes& notes,
                   const TableShape& shape, const std::vector<std::string>& tables,
                   const TableSource& source);

/// Bad input, for which an older file may stand in.
class DamagedFile : public Error {
 public:
  explicit DamagedFile(const std::string& message) : Error(Fault::input, message) {}
};

Notes read_notes(const Communicator& ranks, const std::filesystem::path& path);
std::vector<double> read_table(const Communicator& ranks, const std::filesystem::path& path,
                               const TableShape& shape, const std::string& name);

}  // namespace osier
