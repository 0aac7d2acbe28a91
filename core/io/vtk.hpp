#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/mesh/local_mesh.hpp"
#include "core/parallel/communicator.hpp"

namespace osier {

struct VtkField {
  std::string name;
  int components;
  /// For every node, or for every cell.
  std::vector<float> values;
};

/// Null if there is none of that name.
const VtkField* find_field(const std::vector<VtkField>& fields, const std::string& name);

struct VtkFields {
  std::vector<VtkField> at_nodes;
  std::vector<VtkField> on_cells;
};

/// A rank's cells as VTK numbers them. Their nodes come first among the points.
struct VtkGrid {
  /// Of the first `cells` cells. Ghosts among them let a viewer hide the seams between pieces.
  static VtkGrid of(const LocalMesh& mesh, int cells);
  /// Of squares or cubes, whose corners are in lexicographic order.
  static VtkGrid of_corners(int dim, const std::vector<Point>& points,
                            const std::vector<int>& corners);

  const std::vector<Point>& points;
  std::vector<std::uint8_t> types{};
  std::vector<std::int64_t> connectivity{};
  /// Where each cell's nodes end.
  std::vector<std::int64_t> offsets{};
  /// So many of the last cells are another rank's.
  int ghosts = 0;
};

/// Writes `stem`.vtu, or on several ranks a piece each and `stem`.pvtu. Returns the name to open.
std::string write_vtk_grid(const Communicator& ranks, const std::filesystem::path& folder,
                           const std::string& stem, const VtkGrid& grid, const VtkFields& fields);

/// Writes a .vtp file of lines or of triangles, which have `corners_each` corners.
void write_vtk_surface(const std::filesystem::path& path, const std::vector<Point>& points,
                       const std::vector<int>& corners, int corners_each,
                       const std::vector<VtkField>& at_nodes);

struct VtkFrame {
  double time;
  std::string file;
};

/// Writes the .pvd file that lists a run's grids.
void write_vtk_series(const std::filesystem::path& path, const std::vector<VtkFrame>& frames);

}  // namespace osier
