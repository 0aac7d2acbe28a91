#pragma once

#include <hdf5.h>

#include <filesystem>
#include <string>
#include <utility>

namespace osier::hdf5 {

/// Why a call of HDF5 failed.
struct Failure {
  /// An errno, if the system gave one.
  int number = 0;
  /// In the library's words.
  std::string cause{};
};

Failure last_failure();

template <class Status>
Status checked(Status status) {
  if (status < 0) throw last_failure();
  return status;
}

class Handle {
 public:
  Handle(hid_t id, herr_t (*closer)(hid_t)) : id_(checked(id)), close_(closer) {}
  ~Handle() {
    if (id_ >= 0) close_(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }
  /// Unlike the destructor, reports a failure.
  void close() { checked(close_(std::exchange(id_, -1))); }

 private:
  hid_t id_;
  herr_t (*close_)(hid_t);
};

/// For reading, unless it is created. From then on the library prints nothing.
Handle open_file(const std::filesystem::path& path, bool create);

}  // namespace osier::hdf5
