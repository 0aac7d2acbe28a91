#pragma once

#include <memory>

#include "core/mesh/local_mesh.hpp"
#include "kernels/physics/general_solid.hpp"
#include "solvers/fsi/domain.hpp"

namespace osier {

/// The constants, fibres and prestrain of the general solids on one level, at any point of a cell.
class SolidFields {
 public:
  /// The domain and the mesh must outlive it. `coarser` may be null.
  SolidFields(const Domain& domain, const LocalMesh& mesh, const SolidFields* coarser);

  /// Throws an input Error where the user's values are out of range. Threads may call it at once.
  SolidData<double> at(int cell, const Shapes& shapes) const;

  /// At the nodes: the displacement whose strain is the prestrain. Empty for none.
  std::vector<Point> predisplacement;

 private:
  struct Shared;

  SolidData<double> constants_at(int region, const Point& position) const;
  void lay_fibres(int cell, const Point& position, SolidData<double>& data) const;

  const Domain& domain_;
  const LocalMesh& mesh_;
  /// By all levels.
  std::shared_ptr<Shared> shared_;
};

}  // namespace osier
