#include "core/io/formats/netcdf_file.hpp"

#include <fmt/core.h>
#include <netcdf.h>
#include <netcdf_mem.h>

#include <cmath>

#include "core/error.hpp"
#include "core/io/file.hpp"
#include "core/io/formats/netcdf_header.hpp"
#include "core/limits.hpp"

namespace osier {

NetcdfFile::NetcdfFile(const std::filesystem::path& path)
    : name_(path.string()),
      content_(read_file(path, limits::mesh_file_bytes)),
      allowance_(content_.size(), name_) {
  if (is_classic_netcdf(content_)) {
    // The library reads the header in blocks, and refuses one that passes the end.
    constexpr size_t block = 8192;
    content_.resize(std::max(content_.size(), check_netcdf_header(content_, name_) + block));
  } else {
    hdf5_.emplace(path).check_self_contained();
  }
  // It gets the bytes and not the path, which it might take for a URL.
  check(nc_open_mem("mesh", NC_NOWRITE, content_.size(), content_.data(), &id_), "the file");
}

NetcdfFile::~NetcdfFile() { nc_close(id_); }

void NetcdfFile::check(int status, const std::string& what) const {
  if (status == NC_NOERR) return;
  throw input_error(fmt::format("{}: cannot read {}: {}.", name_, what, nc_strerror(status)));
}

std::uint64_t NetcdfFile::dimension(const std::string& name) const {
  int id = 0;
  size_t length = 0;
  if (nc_inq_dimid(id_, name.c_str(), &id) == NC_NOERR)
    check(nc_inq_dimlen(id_, id, &length), name);
  return length;
}

bool NetcdfFile::has(const std::string& variable) const {
  int id = 0;
  return nc_inq_varid(id_, variable.c_str(), &id) == NC_NOERR;
}

int NetcdfFile::id_of(const std::string& variable) const {
  int id = 0;
  check(nc_inq_varid(id_, variable.c_str(), &id), variable);
  return id;
}

std::vector<size_t> NetcdfFile::shape(const std::string& variable) const {
  int rank = 0;
  check(nc_inq_varndims(id_, id_of(variable), &rank), variable);
  std::vector<int> dimensions(rank);
  check(nc_inq_vardimid(id_, id_of(variable), dimensions.data()), variable);
  std::vector<size_t> lengths(rank);
  for (int k = 0; k < rank; ++k) check(nc_inq_dimlen(id_, dimensions[k], &lengths[k]), variable);
  return lengths;
}

std::string NetcdfFile::text_attribute(const std::string& variable, const char* name) const {
  nc_type type = NC_NAT;
  size_t length = 0;
  if (nc_inq_att(id_, id_of(variable), name, &type, &length) != NC_NOERR || type != NC_CHAR)
    return {};
  std::string text(length, '\0');
  check(nc_get_att_text(id_, id_of(variable), name, text.data()), variable);
  return text.substr(0, text.find('\0'));
}

template <class T, class Get>
std::vector<T> NetcdfFile::read(const std::string& variable, bool last_step, Get get) {
  std::vector<size_t> counts = shape(variable), starts(counts.size());
  if (counts.empty()) check(NC_EBADDIM, variable);
  if (last_step && counts[0] > 0) starts[0] = std::exchange(counts[0], 1) - 1;
  if (hdf5_) hdf5_->check_rows("/" + variable, starts[0]);
  double count = 1;
  for (const size_t length : counts) count *= static_cast<double>(length);
  const auto size = static_cast<std::uint64_t>(std::min(count, 1e18));
  allowance_.spend(size, sizeof(T));
  std::vector<T> values(size);
  if (size > 0)
    check(get(id_, id_of(variable), starts.data(), counts.data(), values.data()), variable);
  return values;
}

std::vector<std::int64_t> NetcdfFile::integers(const std::string& variable) {
  const std::vector<long long> values = read<long long>(variable, false, nc_get_vara_longlong);
  return {values.begin(), values.end()};
}

std::vector<double> NetcdfFile::reals(const std::string& variable, bool last_step) {
  std::vector<double> values = read<double>(variable, last_step, nc_get_vara_double);
  for (double& value : values) {
    if (value == NC_FILL_DOUBLE) value = NAN;
  }
  return values;
}

std::vector<std::string> NetcdfFile::names(const std::string& variable) {
  if (!has(variable)) return {};
  const std::vector<char> letters = read<char>(variable, false, nc_get_vara_text);
  const size_t width = shape(variable).back();
  std::vector<std::string> rows;
  for (size_t first = 0; first < letters.size(); first += width) {
    const std::string_view row(&letters[first], width);
    allowance_.spend(sizeof(std::string));
    rows.emplace_back(row.substr(0, row.find('\0')));
  }
  return rows;
}

}  // namespace osier
