#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/compression.hpp"
#include "core/io/hdf5_handle.hpp"

namespace osier {

bool is_hdf5(std::string_view head);

/// A user's HDF5 file. One that is damaged, leads to other files, or claims more than it stores is
/// bad input.
class Hdf5File {
 public:
  explicit Hdf5File(const std::filesystem::path& path);

  /// Of all groups and datasets, such as "/mesh/topology".
  const std::set<std::string>& paths() const { return paths_; }

  struct Description {
    std::vector<std::uint64_t> shape;
    bool is_whole = false;
  };
  /// Of a dataset of numbers.
  Description describe(const std::string& path) const;

  /// `T` is double or std::int64_t.
  template <class T>
  std::vector<T> read(const std::string& path);

  /// Empty if there is none.
  std::string text_attribute(const std::string& path, const char* name) const;
  /// The largest number if there is none.
  std::uint64_t count_attribute(const std::string& path, const char* name) const;

  /// For another library that will read the file: no dataset has its values in another.
  void check_self_contained() const;
  /// For the same: the rows from this one on are safe to read, if few of them are left unwritten.
  void check_rows(const std::string& path, std::uint64_t first_row);

 private:
  class Dataset;

  [[noreturn]] void fail(const std::string& cause) const;
  /// Turns the library's failures into bad input.
  template <class Work>
  auto guarded(const Work& work) const;
  void list_links();

  std::string name_;
  hdf5::Handle file_;
  std::uint64_t bytes_;
  Allowance allowance_;
  std::set<std::string> paths_;
};

}  // namespace osier
