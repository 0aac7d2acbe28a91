#pragma once

#include <stdexcept>
#include <string>

namespace osier {

/// The values are the program's exit statuses.
enum class Fault { system = 1, input = 2, solver = 3 };

/// A failure that the user can act on. The message is complete and in the user's own names.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

inline Error system_error(const std::string& message) { return {Fault::system, message}; }
inline Error input_error(const std::string& message) { return {Fault::input, message}; }
inline Error solver_error(const std::string& message) { return {Fault::solver, message}; }

/// An invariant of the code itself, checked in every build.
inline void require(bool holds, const char* invariant) {
  if (!holds) throw std::logic_error(std::string("broken invariant: ") + invariant);
}

}  // namespace osier
