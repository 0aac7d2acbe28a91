#include "core/io/hdf5_handle.hpp"

#include <cerrno>

namespace osier::hdf5 {

Failure last_failure() {
  Failure failure{errno};
  const auto note_innermost = [](unsigned depth, const H5E_error2_t* error, void* cause) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(cause) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_innermost, &failure.cause);
  return failure;
}

Handle open_file(const std::filesystem::path& path, bool create) {
  // At exit HDF5 would try again to close a file that it could not write, and crash.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), H5Pclose);
  // From this format on the metadata have checksums.
  if (create) checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  checked(H5Pset_file_locking(access, false, true));
  errno = 0;
  return {create ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                 : H5Fopen(path.c_str(), H5F_ACC_RDONLY, access),
          H5Fclose};
}

}  // namespace osier::hdf5
