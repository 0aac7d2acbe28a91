#pragma once

#include "core/layout.hpp"
#include "core/mesh/local_mesh.hpp"
#include "core/parallel/halo.hpp"
#include "core/parallel/schedule.hpp"
#include "core/parallel/vector.hpp"

namespace osier {

/// Between points on the host and a vector with `dim` numbers for each.
Vector to_nodal_vector(const std::string& label, const std::vector<Point>& points, int dim);
std::vector<Point> to_points(const Vector& nodal, int dim);

/// The Q2/P1 unknowns of one rank on one level, and how they are shared with other ranks.
class Space {
 public:
  Space(const Communicator& ranks, LocalMesh mesh);

  const Communicator& ranks() const { return ranks_; }
  const LocalMesh& mesh() const { return mesh_; }
  const Layout& layout() const { return layout_; }
  /// The undeformed positions, as a nodal vector with its ghosts filled.
  const Vector& coordinates() const { return coordinates_; }

  template <class T>
  Array<T> velocity(const Array<T>& x) const {
    return slice(x, 0, layout_.nodal_size());
  }
  template <class T>
  Array<T> pressure(const Array<T>& x) const {
    return slice(x, layout_.pressure(0), layout_.pressure_size());
  }
  template <class T>
  Array<T> flow(const Array<T>& x) const {
    return slice(x, 0, layout_.flow_size());
  }
  template <class T>
  Array<T> displacement(const Array<T>& x) const {
    return slice(x, layout_.displacement(0), layout_.nodal_size());
  }

  /// Runs `work` on each Part of the owned cells, with the exchanges in between. It reads x and
  /// adds into y.
  template <class T, class Work>
  void accumulate(Fields fields, const Array<T>& x, const Array<T>& y, const Work& work) const {
    const Halo& halo = near(fields);
    halo.start_filling(x);
    work(Part::early);
    halo.finish_filling(x);
    work(Part::border);
    halo.start_adding(y);
    work(Part::late);
    halo.finish_adding(y);
    halo.clear_ghosts(x);
    halo.clear_ghosts(y);
  }

  /// For a Schedule over entries, `width` to a node. Empty if there are no neighbours to wait for.
  std::function<bool(int entry)> ghost_test(int width) const;

  // These three concern the nodes of the owned cells.

  template <class T>
  void fill_ghosts(Fields fields, const Array<T>& x) const {
    near(fields).fill_ghosts(x);
  }
  template <class T>
  void clear_ghosts(Fields fields, const Array<T>& x) const {
    near(fields).clear_ghosts(x);
  }
  template <class T>
  void add_to_owners(Fields fields, const Array<T>& x) const {
    near(fields).add_to_owners(x);
  }

  /// Fills every unknown of the ghost cells too.
  void fill_ghost_cells(Fields fields, const Vector& x) const;

  /// Zeroes every entry that this rank does not own.
  template <class T>
  void keep_owned(Fields fields, const Array<T>& x) const {
    nodes_.clear_ghosts(x);
    if (fields != Fields::nodal) cells_.clear_ghosts(pressure(x));
    if (fields == Fields::coupled) nodes_.clear_ghosts(displacement(x));
  }

 private:
  const Halo& near(Fields fields) const { return near_[fields == Fields::coupled ? 1 : 0]; }

  Communicator ranks_;
  LocalMesh mesh_;
  Layout layout_;
  Vector coordinates_;
  /// The nodes of the owned cells, for one nodal field and for two.
  std::array<Halo, 2> near_;
  Halo nodes_;
  Halo cells_;
};

}  // namespace osier
