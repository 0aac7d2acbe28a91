#pragma once

#include <vector>

#include "core/space.hpp"
#include "solvers/algebra/sparse_matrix.hpp"
#include "solvers/fsi/boundary_conditions.hpp"

namespace osier {

/// The nodes of periodic faces. Each one downstream follows one upstream, turned as the faces are,
/// in its velocity and its displacement. The pressure needs no tie. Every rank knows all of these
/// nodes, which are few beside the direct solver's work. All functions are collective.
class Ties {
 public:
  Ties(const Domain& domain, const Space& space, const BoundaryConditions& boundary);

  bool empty() const { return ties_.empty(); }
  /// Gives the followers their leaders' values.
  void spread(Fields fields, const Vector& x) const;
  /// The transpose: moves the followers' rows of a residual onto their leaders'.
  void collect(Fields fields, const Vector& r) const;
  /// Does both to a matrix, and leaves the followers' unknowns zero. `rows` numbers the entries.
  void apply_to(Triplets& matrix, Fields fields, const std::vector<std::int64_t>& rows) const;

 private:
  /// The nodes are places in the list of all that lie on seams.
  struct Tie {
    int follower;
    int leader;
    Matrix turn;
  };

  /// Where the nodal fields begin in a vector.
  std::vector<int> starts(Fields fields) const;
  /// Lets `edit` change the values at all listed nodes, for each nodal field.
  void change(Fields fields, const Vector& x,
              const std::function<void(std::vector<Point>&)>& edit) const;

  const Space& space_;
  int count_ = 0;
  /// The rank's own nodes are those of the list from `first_own_` on.
  int first_own_ = 0;
  std::vector<int> own_entries_;
  Array<int> places_;
  std::vector<Tie> ties_;
};

}  // namespace osier
