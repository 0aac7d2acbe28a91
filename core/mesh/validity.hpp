#pragma once

#include "core/mesh/input_mesh.hpp"

// The geometric steps from a file's cells to a usable mesh. Each throws an input Error that says
// where it fails.

namespace osier {

/// Volumes and their inverses must not overflow.
void check_coordinates(const InputMesh& input);

/// Takes a 2D mesh from its plane to z = 0. The new x is the file's x as it falls on the plane, or
/// its y if the plane is normal to x.
void lay_flat(InputMesh& input);

/// Mirrors the left-handed cells, and refuses those that are not usable.
void orient_cells(InputMesh& input);

void check_overlaps(const InputMesh& input);

/// Whether a right-handed cell is neither flat nor concave nor tangled.
bool is_usable(const Mesh& mesh, int cell);

}  // namespace osier
