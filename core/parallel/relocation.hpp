#pragma once

#include "core/layout.hpp"
#include "core/parallel/halo.hpp"
#include "core/parallel/vector.hpp"

namespace osier {

/// Carries vectors between a level as refinement left it and as `migrate` shared it out. Before the
/// move a value may lie at any node of an owned cell; after it, vectors are as usual.
class Relocation {
 public:
  Relocation(const Communicator& ranks, const LocalMesh& before, const MovedMesh& after)
      : before_{before.dim, before.nodes(), before.cells()},
        after_{after.dim, after.nodes(), after.cells()},
        nodes_(ranks, Sharing::of_moved_nodes(ranks, before, after), before.dim),
        cells_(ranks, Sharing::of_moved_cells(ranks, before, after), before.dim + 1),
        room_before_(uninitialized<double>("osier::relocation::before", before_.size(most))),
        room_after_(uninitialized<double>("osier::relocation::after", after_.size(most))) {}

  /// Lets `work` add into a zero vector before the move, and adds that to y.
  template <class T, class Work>
  void add_moved(Fields fields, const Array<T>& y, const Work& work) const {
    const Array<T> from = zeroed<T>(room_before_, before_.size(fields));
    const Array<T> to = zeroed<T>(room_after_, after_.size(fields));
    work(from);
    for_blocks(fields, from, to, [](const Halo& halo, const auto& before, const auto& after) {
      halo.start_filling(before);
      halo.finish_filling(after);
    });
    add(slice(y, 0, to.size()), 1, to);
  }

  /// The transpose: each value of x is in one place of the result, which lasts until the next call.
  template <class T>
  Array<T> moved_back(Fields fields, const Array<T>& x) const {
    Array<T> result = zeroed<T>(room_before_, before_.size(fields));
    for_blocks(fields, result, x, [](const Halo& halo, const auto& before, const auto& after) {
      halo.start_adding(after);
      halo.finish_adding(before);
    });
    return result;
  }

 private:
  static constexpr Fields most = Fields::coupled;

  template <class T>
  static Array<T> zeroed(const Vector& room, int size) {
    Array<T> x(reinterpret_cast<T*>(room.data()), size);
    set_zero(x);
    return x;
  }

  template <class T, class Move>
  void for_blocks(Fields fields, const Array<T>& before, const Array<T>& after,
                  const Move& move) const {
    const auto from = [](const Array<T>& x, int first) {
      return slice(x, first, x.size() - first);
    };
    move(nodes_, before, after);
    if (fields == Fields::nodal) return;
    move(cells_, from(before, before_.pressure(0)), from(after, after_.pressure(0)));
    if (fields == Fields::flow) return;
    move(nodes_, from(before, before_.displacement(0)), from(after, after_.displacement(0)));
  }

  Layout before_;
  Layout after_;
  Halo nodes_;
  Halo cells_;
  Vector room_before_;
  Vector room_after_;
};

}  // namespace osier
