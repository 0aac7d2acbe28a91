#include <cstdlib>
#include <fstream>

#include "core/error.hpp"
#include "core/io/read_mesh.hpp"
#include "core/mesh/contacts.hpp"
#include "core/mesh/input_mesh.hpp"

/// Any bytes are refused with an Error, or give a mesh whose indices hold. They go to a file in the
/// working folder, beside those that the seeds name.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  using namespace osier;
  const char* const path = "fuzz_markers";
  std::ofstream(path, std::ios::binary).write(bytes, static_cast<std::streamsize>(size));
  try {
    const MeshFile file = read_mesh({path});
    InputMesh input = make_input_mesh(file, 1, size % 2 == 0 ? Element::split : Element::linear);
    for (const Group& group : input.boundaries) {
      if (group.members.front() < 0 || group.members.back() >= input.mesh.face_names())
        std::abort();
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
