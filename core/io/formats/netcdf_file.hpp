#pragma once

#include <optional>

#include "core/io/formats/hdf5_file.hpp"

namespace osier {

/// A user's netCDF file, classic or on HDF5. One that is damaged is bad input.
class NetcdfFile {
 public:
  explicit NetcdfFile(const std::filesystem::path& path);
  ~NetcdfFile();
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  /// Zero if there is none.
  std::uint64_t dimension(const std::string& name) const;
  bool has(const std::string& variable) const;
  std::vector<size_t> shape(const std::string& variable) const;
  /// Empty if there is none.
  std::string text_attribute(const std::string& variable, const char* name) const;

  std::vector<std::int64_t> integers(const std::string& variable);
  /// All of them, or those of the last time step. NaN where none was written.
  std::vector<double> reals(const std::string& variable, bool last_step = false);
  /// The rows of a table of characters. None if there is no such variable.
  std::vector<std::string> names(const std::string& variable);

  /// For what a reader makes of the values.
  Allowance& allowance() { return allowance_; }

 private:
  void check(int status, const std::string& what) const;
  int id_of(const std::string& variable) const;
  template <class T, class Get>
  std::vector<T> read(const std::string& variable, bool last_step, Get get);

  std::string name_;
  std::string content_;
  Allowance allowance_;
  std::optional<Hdf5File> hdf5_;
  int id_ = -1;
};

}  // namespace osier
