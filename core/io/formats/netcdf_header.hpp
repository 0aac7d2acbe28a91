#pragma once

#include <string>
#include <string_view>

namespace osier {

/// In any of the three variants that are not HDF5.
bool is_classic_netcdf(std::string_view head);

/// Holds every size in such a file's header against the file's length, since the library allocates
/// what a header claims and reads zeros past the end. Returns the header's length.
size_t check_netcdf_header(std::string_view content, const std::string& name);

}  // namespace osier
