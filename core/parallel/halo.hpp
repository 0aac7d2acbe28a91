#pragma once

#include <vector>

#include "core/mesh/local_mesh.hpp"
#include "core/parallel/communicator.hpp"
#include "core/parallel/kokkos.hpp"

namespace osier {

/// Moves values between the owners of nodes or cells and the ranks that hold them as ghosts. The
/// arrays have `width` consecutive values for each node or cell.
class Halo {
 public:
  /// The nodes of the first `cells` cells.
  static Halo of_nodes(const Communicator& ranks, const LocalMesh& mesh, int cells, int width);
  static Halo of_cells(const Communicator& ranks, const LocalMesh& mesh, int width);

  template <class T>
  void fill_ghosts(const Array<T>& x) const;

  template <class T>
  void clear_ghosts(const Array<T>& x) const;

  /// Adds the ghosts' values to their owners', and clears them.
  template <class T>
  void add_to_owners(const Array<T>& x) const;

 private:
  /// The entries exchanged with each neighbouring rank, end to end.
  struct Side {
    Side() = default;
    Side(const std::vector<std::vector<int>>& items_by_rank, int width);

    std::vector<int> ranks;
    std::vector<int> offsets{0};
    Array<int> entries;
    /// Wide enough for either precision.
    Array<double> buffer;
    Kokkos::View<double*, Kokkos::HostSpace> host_buffer;
  };

  explicit Halo(const Communicator& ranks) : ranks_(ranks) {}

  /// Brings the values at `from` into the buffer of `to`.
  template <class T>
  void transmit(const Array<T>& x, const Side& from, const Side& to) const;

  Communicator ranks_;
  Side owned_;
  Side ghosts_;
};

}  // namespace osier
