#include "solvers/multigrid/low_order_matrix.hpp"

#include "core/mesh/cell_map.hpp"
#include "kernels/tensor_cell/cell_matrices.hpp"
#include "solvers/fsi/numbering.hpp"

namespace osier {
namespace {

/// What one cell contributes to the equations of an outward bulge of one of its faces.
struct Bulge {
  /// Its own diagonal entry, its entry in the cell's constraint, and the pressure's in its row.
  double stiffness = 0;
  double flux = 0;
  double force = 0;
};

class LowOrderAssembly {
 public:
  LowOrderAssembly(const Level& level, Fields fields, const Constraints& rows,
                   const LowOrderSpace& space)
      : level_(level),
        mesh_(level.mesh()),
        space_(space),
        local_(cell_layout(mesh_.dim)),
        n_(local_.size(fields)),
        constraint_of_(to_host(rows.index)),
        projectors_(to_host(rows.projectors)),
        matrix_(level.space.layout().size(fields)),
        bulges_(fields == Fields::flow ? mesh_.cells() : 0) {}

  void add_cell(int cell, const CycleReal* block) {
    if (cell < mesh_.owned_cells) add_projected(cell, block);
    for (int face = 0; face < faces_per_cell(mesh_.dim) && !bulges_.empty(); ++face) {
      bulges_[cell][face] = bulge(cell, face, block);
    }
  }

  SparseMatrix finish() && {
    if (!bulges_.empty()) add_pressure_jumps();
    return std::move(matrix_);
  }

 private:
  void add_projected(int cell, const CycleReal* block) {
    const int dim = mesh_.dim;
    const int* const nodes = mesh_.nodes_of(cell);
    const Layout& layout = level_.space.layout();
    std::vector<int> entries;
    std::array<int, 27> first_row{};
    for (int k = 0; k < local_.nodes; ++k) {
      if (!space_.keeps_node(nodes[k])) continue;
      first_row[k] = static_cast<int>(entries.size());
      for (int axis = 0; axis < dim; ++axis) entries.push_back(layout.velocity(nodes[k], axis));
    }
    // The prolongation, from a row of the new matrix to one of the cell's.
    std::vector<LowOrderSpace::Share> P;
    for (const auto& [node, kept, weight] : space_.shares(cell)) {
      for (int axis = 0; axis < dim; ++axis) {
        P.push_back({local_.velocity(node, axis), first_row[kept] + axis, weight});
      }
    }
    for (int k = 0; k < space_.kept_pressures(cell); ++k) {
      P.push_back({local_.pressure(0, k), static_cast<int>(entries.size()), 1});
      entries.push_back(layout.pressure(cell, k));
    }

    const int m = static_cast<int>(entries.size());
    std::vector<double> half(static_cast<size_t>(m) * n_);
    for (const auto& [from, to, weight] : P) {
      for (int i = 0; i < n_; ++i)
        half[to * n_ + i] += static_cast<double>(weight) * block[from * n_ + i];
    }
    std::vector<double> projected(static_cast<size_t>(m) * m);
    for (const auto& [from, to, weight] : P) {
      for (int j = 0; j < m; ++j) projected[j * m + to] += weight * half[j * n_ + from];
    }
    for (int k = 0; k < local_.nodes; ++k) {
      const int constraint = constraint_of_[nodes[k]];
      if (constraint < 0 || !space_.keeps_node(nodes[k])) continue;
      constrain_matrix(Serial{}, projectors_[constraint], dim, projected.data(), m, first_row[k]);
    }
    matrix_.add(entries, projected.data());
  }

  /// In an incompressible cell the centre follows the face, so as to keep the divergence uniform.
  Bulge bulge(int cell, int face, const CycleReal* block) const {
    const int dim = mesh_.dim;
    const auto part = [&](int row, int column) {
      Matrix A{};
      for (int k = 0; k < dim * dim; ++k) {
        A[k % dim][k / dim] = block[(column + k / dim) * n_ + row + k % dim];
      }
      return A;
    };
    const int rim = local_.velocity(face_centre_node(dim, face));
    const int centre = local_.velocity(centre_node(dim));
    const Point normal = face_normal(mesh_, cell, face);
    Bulge result{dot(normal, part(rim, rim) * normal)};
    if (!level_.material(cell).has_pressure()) return result;

    Matrix slopes = part(local_.pressure(0, 1), centre);
    if (dim == 2) slopes[2][2] = 1;
    const Point follows = -1.0 * (inverse(slopes) * (part(local_.pressure(0, 1), rim) * normal));
    result.stiffness += dot(follows, part(centre, centre) * follows + part(centre, rim) * normal) +
                        dot(normal, part(rim, centre) * follows);
    result.flux = dot(part(local_.pressure(0), rim)[0], normal);
    result.force = dot(transpose(part(rim, local_.pressure(0)))[0], normal);
    return result;
  }

  void add_pressure_jumps() {
    const Layout& layout = level_.space.layout();
    const auto neighbours = face_neighbours(mesh_);
    for (int cell = 0; cell < mesh_.owned_cells; ++cell) {
      if (space_.kept_pressures(cell) == 0) continue;
      SparseMatrix::Row& row = matrix_.rows()[layout.pressure(cell)];
      for (int face = 0; face < faces_per_cell(mesh_.dim); ++face) {
        if (space_.keeps_node(mesh_.face_name(cell, face))) continue;
        const int other = neighbours[cell][face];
        const Bulge& here = bulges_[cell][face];
        const Bulge there = other < 0 ? Bulge{} : bulges_[other][face_toward(mesh_, other, cell)];
        if (here.flux == 0) continue;
        const double compliance = here.flux / std::abs(here.stiffness + there.stiffness);
        row.push_back({layout.pressure(cell), -compliance * here.force});
        if (there.force != 0) row.push_back({layout.pressure(other), compliance * there.force});
      }
      SparseMatrix::merge(row);
    }
  }

  const Level& level_;
  const LocalMesh& mesh_;
  const LowOrderSpace& space_;
  Layout local_;
  int n_;
  std::vector<int> constraint_of_;
  std::vector<Matrix> projectors_;
  SparseMatrix matrix_;
  /// By cell and face, for the ghost cells too.
  std::vector<std::array<Bulge, 6>> bulges_;
};

}  // namespace

SparseMatrix low_order_matrix(const Level& level, Fields fields, const Constraints& rows,
                              const LowOrderSpace& space,
                              const PatchFactors::CellMatrices& cell_matrices) {
  LowOrderAssembly assembly(level, fields, rows, space);
  const Batches& batches = level.tensor_cells().cycle_batches;
  for_each_cell_matrix<CycleReal>(
      batches, batches.size(), fields, cell_matrices,
      [&](int cell, CycleReal* block) { assembly.add_cell(cell, block); });
  return std::move(assembly).finish();
}

}  // namespace osier
