#pragma once

#include <memory>
#include <optional>

#include "kernels/simplex/native_cells.hpp"
#include "kernels/tensor_cell/coupled_kernels.hpp"
#include "kernels/tensor_cell/transfer.hpp"
#include "solvers/fsi/boundary_conditions.hpp"
#include "solvers/fsi/distribution.hpp"
#include "solvers/fsi/sealed_bodies.hpp"
#include "solvers/fsi/solid_fields.hpp"
#include "solvers/fsi/ties.hpp"
#include "solvers/nonlinear/observer.hpp"

namespace osier {

/// One mesh of the hierarchy, with all that does not depend on the state or on the method.
struct Level {
  /// The coarsest level.
  Level(const Domain& domain, const Communicator& ranks);
  /// The refinement of `coarser`, which must outlive it.
  explicit Level(const Level* coarser);
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level() = default;

  const Communicator& ranks() const { return space.ranks(); }
  const LocalMesh& mesh() const { return space.mesh(); }
  const Material& material(int cell) const { return domain.material(mesh().coarse_cell(cell)); }
  int size() const { return space.layout().size(fields); }
  Vector make_vector(const std::string& label) const { return zeros<double>(label, size()); }

  /// Takes the solids' prestrain from the displacement in a state, before anything is built on the
  /// level. Collective.
  void set_prestrain(const Vector& state);

  /// For the preconditioners, each of which knows its element.
  const TensorCells& tensor_cells() const { return dynamic_cast<const TensorCells&>(*kernels); }
  const NativeCells& native_cells() const { return dynamic_cast<const NativeCells&>(*kernels); }

  const Domain& domain;
  /// Null on the coarsest level.
  const Level* coarser;
  Space space;
  /// Fields::flow if nothing moves.
  Fields fields;
  std::unique_ptr<CellKernels> kernels;
  SolidFields solids;
  /// See CoupledEquations, and its largest entry.
  Vector predisplacement;
  double predisplacement_size = 0;
  MeshMotion mesh_motion;
  BoundaryConditions boundary;
  SealedBodies sealed;
  Ties ties;
  /// To and from the coarser level.
  std::optional<Transfer> transfer;
  LevelInfo info;
  /// The owned cells begin with this many of the fluid's.
  int fluid_cells = 0;
  /// Likewise the pressures.
  int fluid_pressures = 0;
  /// For each pressure, the region and the least size of its cells.
  Array<int> pressure_regions;
  Array<float> pressure_sizes;
  Array<Material> materials;
  /// The edge of a cube with the volume of each cell, and the least of these at each node.
  Array<float> cell_sizes;
  Array<float> node_sizes;
  /// For the mesh motion: the root of each cell's stiffness, and at each node the least of its
  /// cells' squared size over their stiffness.
  Array<float> mesh_stiffness_roots;
  Array<float> mesh_compliances;

 private:
  Level(const Level* coarser, Refinement refined);
  Level(const Domain& domain, const Level* coarser, const Communicator& ranks, LocalMesh mesh);
  void measure_cells();
  void sample_solids();
  /// Returns how many of the rank's own are unknowns.
  std::int64_t describe_pressures();
};

}  // namespace osier
