#include <cstdlib>

#include "core/error.hpp"
#include "core/io/encoding.hpp"
#include "core/mesh/contacts.hpp"
#include "core/mesh/input_mesh.hpp"

/// Any bytes are refused with an Error, or give a mesh whose indices hold.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  using namespace osier;
  try {
    InputMesh input = make_input_mesh(parse_gmsh(to_utf8({bytes, size}), "fuzz.msh"));
    for (const Group& group : input.boundaries) {
      if (group.members.front() < 0 || group.members.back() >= input.mesh.nodes()) std::abort();
    }
    for (const Group& group : input.regions) {
      if (group.members.front() < 0 || group.members.back() >= input.mesh.cells()) std::abort();
    }
    join(input.mesh, find_contacts(input.mesh));
  } catch (const Error& error) {
    if (error.fault() != Fault::input) std::abort();
  }
  return 0;
}
