#include "core/io/mesh_formats.hpp"

#include <algorithm>
#include <fstream>

#include "core/io/encoding.hpp"
#include "core/io/file.hpp"
#include "core/io/formats/abaqus.hpp"
#include "core/io/formats/dolfin_hdf5.hpp"
#include "core/io/formats/dolfin_xml.hpp"
#include "core/io/formats/exodus.hpp"
#include "core/io/formats/hdf5_file.hpp"
#include "core/io/formats/netcdf_header.hpp"
#include "core/io/formats/simvascular.hpp"
#include "core/io/formats/vtk_legacy.hpp"
#include "core/io/formats/vtk_xml.hpp"
#include "core/io/formats/xdmf.hpp"
#include "core/io/gmsh.hpp"
#include "core/io/xml_file.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

namespace fs = std::filesystem;

struct MeshFormat {
  /// From a file's first bytes.
  bool (*recognises)(std::string_view head);
  MeshFile (*read)(const fs::path& path);
};

/// netCDF-4 is HDF5 too.
MeshFile read_hdf5_mesh(const fs::path& path) {
  const bool is_exodus = Hdf5File(path).paths().count("/num_nodes") > 0;
  return is_exodus ? read_exodus(path) : read_dolfin_hdf5(path);
}

const std::vector<MeshFormat> mesh_formats = {
    {is_vtk_xml, read_vtk_xml},       {is_vtk_legacy, read_vtk_legacy}, {is_hdf5, read_hdf5_mesh},
    {is_classic_netcdf, read_exodus}, {is_dolfin_xml, read_dolfin_xml}, {is_xdmf, read_xdmf},
    {is_abaqus, read_abaqus}};

/// Null for Gmsh's, whose reader also says what an unknown file seems to be. A pipe can be read
/// only once, so it must be Gmsh's.
const MeshFormat* format_of(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return nullptr;
  std::string head(1 << 14, '\0');
  std::ifstream file(path, std::ios::binary);
  head.resize(file.read(head.data(), static_cast<std::streamsize>(head.size())).gcount());
  const auto found =
      std::find_if(mesh_formats.begin(), mesh_formats.end(),
                   [&](const MeshFormat& format) { return format.recognises(head); });
  return found == mesh_formats.end() ? nullptr : &*found;
}

}  // namespace

MeshFile read_mesh_part(const fs::path& path) {
  if (std::error_code ignored; fs::is_directory(path, ignored)) return read_simvascular(path);
  if (const MeshFormat* const format = format_of(path)) return format->read(path);
  return parse_gmsh(to_utf8(read_file(path, limits::mesh_file_bytes)), path.string());
}

bool is_gmsh(const fs::path& path) {
  std::error_code ignored;
  return !fs::is_directory(path, ignored) && format_of(path) == nullptr;
}

fs::path plain_path(const fs::path& path) {
  const fs::path whole = (fs::current_path() / path).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

}  // namespace osier
