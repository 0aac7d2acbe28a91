#pragma once

#include <vector>

#include "core/parallel/schedule.hpp"
#include "core/space.hpp"
#include "kernels/pack.hpp"
#include "kernels/physics/revolution.hpp"
#include "kernels/solid_points.hpp"

namespace osier {

/// Consecutive cells of one material, one in each lane of a pack. Spare lanes repeat the last cell.
struct Batch {
  int first_cell;
  int cells;
  int material;

  KOKKOS_INLINE_FUNCTION int cell(int lane) const {
    return first_cell + (lane < cells ? lane : cells - 1);
  }
};

/// What kernels need to know of the batches. They capture it by value.
struct BatchedCells {
  Layout layout;
  Array<Batch> batches;
  /// By batch, node and lane.
  Array<int> nodes;
  Array<Material> materials;
  Vector coordinates;
  SolidPoints solids{};

  KOKKOS_INLINE_FUNCTION const Material& material(int batch) const {
    return materials(batches(batch).material);
  }

  /// A batch's entries of an array by cell.
  template <class Real>
  OSIER_INLINE Pack<Real> gather(int batch, const Array<float>& values) const {
    Pack<Real> pack{};
    for (int lane = 0; lane < lanes<Real>; ++lane) pack[lane] = values(batches(batch).cell(lane));
    return pack;
  }
};

/// A level's cells in batches of a given width: those of the owned cells, then those of the ghosts.
struct Batches {
  /// `region_of` gives the index in `materials` for each cell of the coarse mesh.
  Batches(const Space& space, const std::vector<Material>& materials,
          const std::vector<int>& region_of, int width);

  int size() const { return static_cast<int>(list.size()); }
  int batch_of(int cell) const;
  /// For kernels that work in this precision.
  template <class Real>
  void sample_solids(const SolidSampler& sampler);

  /// Calls `body` with `dim`, `space` and `general` as constants. General solids have kernels of
  /// their own, since on a GPU they would cost all other cells registers.
  template <class Body>
  void for_each_kernel(const Body& body) const {
    with_dimensions(cells.layout.dim, axisymmetric, [&](auto dim, auto space) {
      if (has_plain) body(dim, space, std::false_type{});
      if (has_general) body(dim, space, std::true_type{});
    });
  }

  int width;
  int owned = 0;
  bool axisymmetric;
  bool has_plain = false;
  bool has_general = false;
  std::vector<Batch> list;
  BatchedCells cells;
  /// For the owned batches.
  Schedule schedule;
  /// Room for a cell vector for each of its seams.
  Vector kept;
};

}  // namespace osier
