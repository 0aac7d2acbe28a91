#pragma once

#include <stdexcept>
#include <string>

#define OSIER_PUBLIC __attribute__((visibility("default")))

namespace osier {

/// The values are the program's exit statuses.
enum class Fault { system = 1, input = 2, solver = 3 };

/// A failure that the user can act on. The message is complete and in the user's own names.
class OSIER_PUBLIC Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

}  // namespace osier
