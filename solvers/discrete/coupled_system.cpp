#include "solvers/discrete/coupled_system.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/mesh/cell_map.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

Vector sample_gravity(const Level& level, double time) {
  const auto& regions = level.domain.regions;
  if (std::all_of(regions.begin(), regions.end(), [](auto* r) { return r->gravity.empty(); })) {
    return {};
  }
  const int dim = level.mesh().dim;
  const size_t width = level.batches.width;
  const size_t per_batch = width * dim * nodes_per_cell(dim);
  std::vector<double> values(level.batches.owned * per_batch);
  level.ranks().share_errors([&] {
    for (int i = 0; i < level.batches.owned; ++i) {
      const Batch& batch = level.batches.list[i];
      const VectorField& gravity = regions[batch.material]->gravity;
      for (int lane = 0; lane < batch.cells && !gravity.empty(); ++lane) {
        const CellMap map(level.mesh(), batch.cell(lane));
        size_t entry = i * per_batch + lane;
        for (const Shapes& shapes : shapes_at_gauss_points(dim)) {
          const Point value = evaluate(gravity, map.value(shapes), time);
          for (int axis = 0; axis < dim; ++axis, entry += width) values[entry] = value[axis];
        }
      }
    }
  });
  return to_device("osier::system::gravity", values);
}

}  // namespace

CoupledSystem::CoupledSystem(const Level& level)
    : level_(level),
      equations_{level.fields, level.mesh_motion, sample_gravity(level, 0), 1,
                 level.make_vector("osier::system::state")} {}

void CoupledSystem::set_state(const Vector& x) {
  assign(equations_.state, 1, x);
  level_.space.fill_ghost_cells(level_.fields, equations_.state);
}

Vector CoupledSystem::boundary_defect(const Vector& x) const {
  return level_.boundary.defect(level_.fields, x, equations_.load);
}

void CoupledSystem::keep_equation_rows(const Vector& r) const {
  level_.boundary.momentum_rows.project(r);
  if (level_.fields == Fields::coupled) {
    level_.boundary.mesh_motion_rows.project(level_.space.displacement(r));
  }
  level_.sealed.remove_net_flux(r);
}

void CoupledSystem::residual(const Vector& r) const {
  set_zero(r);
  add_cell_residual(level_.batches, equations_, Cells::all, r);
  add_face_residual(level_.boundary.loaded_faces, equations_, r);
  level_.space.add_to_owners(level_.fields, r);
  keep_equation_rows(r);
}

void CoupledSystem::apply_jacobian(const Vector& x, const Vector& y) const {
  set_zero(y);
  level_.space.accumulate(level_.fields, x, y, [&] {
    add_cell_jacobian(level_.batches, equations_, x, y);
    add_face_jacobian(level_.boundary.loaded_faces, equations_, x, y);
  });
  keep_equation_rows(y);
}

Vector CoupledSystem::cell_residual(Cells which) const {
  Vector r = level_.make_vector("osier::system::cell_residual");
  add_cell_residual(level_.batches, equations_, which, r);
  level_.space.add_to_owners(level_.fields, r);
  return r;
}

void CoupledSystem::expand_solid_motion(const Vector& z, double time_scale) const {
  if (level_.fields != Fields::coupled) return;
  const Layout layout = level_.space.layout();
  const Array<int> in_solid = level_.boundary.in_solid;
  for_each(
      "osier::system::expand_solid_motion", layout.nodes, KOKKOS_LAMBDA(int node) {
        if (in_solid(node) == 0) return;
        for (int axis = 0; axis < layout.dim; ++axis) {
          z(layout.displacement(node, axis)) = time_scale * z(layout.velocity(node, axis));
          z(layout.velocity(node, axis)) = 0;
        }
      });
}

std::string CoupledSystem::inverted_cell() const {
  if (level_.fields != Fields::coupled) return {};
  const WorstCell worst = most_compressed_cell(level_.batches, equations_);
  if (-level_.ranks().max(-worst.volume_ratio) > 0) return {};
  const int rank = level_.ranks().rank_of_min(worst.volume_ratio);
  std::string text;
  if (rank == level_.ranks().rank()) {
    text = fmt::format("the {} cell at {} is inverted (det F = {:.3g})",
                       level_.material(worst.cell).is_fluid() ? "fluid" : "solid",
                       to_text(level_.mesh().centre(worst.cell), level_.mesh().dim),
                       worst.volume_ratio);
  }
  level_.ranks().broadcast(text, rank);
  return text;
}

}  // namespace osier
