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
  /// For every node, or for every owned cell.
  std::vector<float> values;
};

struct VtkFields {
  std::vector<VtkField> at_nodes;
  std::vector<VtkField> on_cells;
};

/// A rank's own cells, whose nodes come first among the points.
struct VtkGrid {
  static VtkGrid of(const LocalMesh& mesh) {
    return {mesh.dim, 2, mesh.owned_cells, mesh.points, mesh.cell_nodes};
  }

  int dim;
  /// 1 or 2.
  int degree;
  int cells;
  const std::vector<Point>& points;
  const std::vector<int>& cell_nodes;
};

/// Writes `stem`.vtu, or on several ranks a piece each and `stem`.pvtu. Returns the name to open.
std::string write_vtk_grid(const Communicator& ranks, const std::filesystem::path& folder,
                           const std::string& stem, const VtkGrid& grid, const VtkFields& fields);

struct VtkFrame {
  double time;
  std::string file;
};

/// Writes the .pvd file that lists a run's grids.
void write_vtk_series(const std::filesystem::path& path, const std::vector<VtkFrame>& frames);

}  // namespace osier
