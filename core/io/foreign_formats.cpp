#include "core/io/foreign_formats.hpp"

#include <algorithm>
#include <sstream>

#include "core/io/scanner.hpp"

namespace osier {
namespace {

struct Signature {
  std::string_view opening;
  const char* format;
  const char* advice;
};

constexpr const char* not_piped = "Give it as a file of its own, from its first byte, and no pipe.";
constexpr const char* with_gmsh = "Convert it: gmsh FILE -save -format msh41 -o NEW.msh";
constexpr const char* export_anew =
    "Export it in a format that Gmsh opens, and save it from there.";

constexpr Signature signatures[] = {
    {"(", "an ANSYS Fluent mesh", "Convert it: meshio convert -i ansys -o gmsh22 FILE NEW.msh"},
    {"MESH ", "a GiD mesh", export_anew},
    {"$NOD", "in version 1 of Gmsh's format", with_gmsh},
    {"MeshVersionFormatted", "a Medit mesh", with_gmsh},
    {"# vtk", "a VTK file", not_piped},
    {"*", "an Abaqus input file", not_piped},
    {"<", "a web page, or XML that is not VTK's, DOLFIN's or XDMF", "Download the raw mesh."},
    {"\x89HDF", "an HDF5 file", not_piped},
    {"solid ", "an STL surface", "Mesh its inside with Gmsh."},
    {"\x1F\x8B", "compressed with gzip", "Unpack it."},
    {"PK\x03\x04", "a zip archive", "Unpack it."},
    {"version https://git-lfs", "a Git LFS pointer", "Fetch the mesh itself: git lfs pull"}};

/// FreeFEM opens with the numbers of vertices, cells and boundary faces.
bool is_freefem(std::string_view first_line) {
  std::istringstream words{std::string(first_line)};
  unsigned count = 0;
  return words >> count >> count >> count && (words >> std::ws).eof();
}

}  // namespace

std::optional<std::string> describe_foreign_format(std::string_view content) {
  content.remove_prefix(std::min(content.find_first_not_of(" \t\r\n"), content.size()));
  const std::string_view head = content.substr(0, 4096);
  const auto contains = [&](const char* text) { return head.find(text) != std::string_view::npos; };
  if (head.empty()) return "it is empty.";
  if (head[0] == '$' && content.find("$MeshFormat") != std::string_view::npos) return std::nullopt;
  for (const auto& [opening, format, advice] : signatures) {
    if (head.substr(0, opening.size()) == opening)
      return fmt::format("it is {}. {}", format, advice);
  }
  const std::string_view first_line = head.substr(0, head.find_first_of("\r\n"));
  if (is_freefem(first_line)) return "it is a FreeFEM mesh. Save it there with savegmsh.";
  if (contains("Point(") || contains("SetFactory") || contains("Physical ")) {
    return "it is a Gmsh geometry. Mesh it: gmsh FILE -2, or -3 for a volume.";
  }
  return fmt::format("it begins with {}, as no format does that docs/formats.md lists.",
                     Scanner::quote(first_line));
}

}  // namespace osier
