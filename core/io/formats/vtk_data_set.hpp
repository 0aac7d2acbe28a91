#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/io/compression.hpp"
#include "core/io/markers.hpp"

namespace osier {

/// VTK's numbers for the kinds of cell in polygonal data, in the order in which it counts them:
/// vertices, lines, polygons and strips.
inline constexpr std::int64_t vtk_polydata_types[] = {2, 4, 7, 6};

struct VtkCells {
  std::vector<std::int64_t> connectivity;
  /// Where each cell ends in it.
  std::vector<std::int64_t> ends;
  std::vector<std::int64_t> types;

  /// The others' points come after `first_point` of these. Their ends must be in order.
  void append(VtkCells&& more, std::int64_t first_point = 0);
};

/// A data set as VTK holds it, from either kind of file.
struct VtkDataSet {
  /// Three to a point.
  std::vector<double> coordinates;
  VtkCells cells;
  std::vector<TypedArray> arrays;
};

/// Bad input, in the file `name`, unless the ends rise to the end of the connectivity.
void check_ends(const VtkCells& cells, const std::string& name);

/// Joins the pieces, and takes the groups from the array that holds markers.
MeshFile to_mesh_file(std::vector<VtkDataSet> pieces, const std::string& name,
                      Allowance& allowance);

/// Says that a kind of data set other than a grid of cells is not read.
std::string unread_data_set(std::string_view kind);

}  // namespace osier
