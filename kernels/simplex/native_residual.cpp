#include "kernels/simplex/native_cells.hpp"
#include "kernels/simplex/weak_form.hpp"

namespace osier {
namespace {

template <class Basis>
struct AddNativeResidual {
  NativeTables tables;
  CoupledEquations equations;
  Cells which;
  bool atomically;
  Vector residual;

  OSIER_KERNEL void operator()(int batch) const {
    if (tables.batches(batch).is_affine != Basis::is_affine) return;
    const NativeForm<Basis> form(tables, batch, equations);
    if (which == Cells::fluid && !form.material.is_fluid()) return;
    NativeVector<Basis> rows;
    form.clear(rows);
    form.add_residual(rows);
    form.add(rows, atomically, residual);
  }
};

template <class Basis>
struct WriteSubscales {
  NativeTables tables;
  CoupledEquations equations;
  Vector subscales;

  OSIER_KERNEL void operator()(int batch) const {
    if (tables.batches(batch).is_affine != Basis::is_affine) return;
    const NativeForm<Basis> form(tables, batch, equations);
    if (!form.material.is_fluid()) return;
    form.write_subscales(reinterpret_cast<Vec<Pack<double>, Basis::dim>*>(subscales.data()));
  }
};

using LeastRatio = Kokkos::MinLoc<double, int>;

template <class Basis>
struct FindCompressedNative {
  NativeTables tables;
  Vector state;

  KOKKOS_FUNCTION void operator()(int batch, LeastRatio::value_type& least) const {
    if (tables.batches(batch).is_affine != Basis::is_affine) return;
    const BatchAccess<Basis> cells(tables, batch);
    if (!cells.material.may_invert()) return;
    typename Basis::Nodal X;
    typename Basis::Nodal d;
    cells.read(tables.coordinates, 0, X);
    cells.read(state, tables.layout.displacement(0), d);
    for (int q = 0; q < cells.basis.points(); ++q) {
      const auto dX = cells.basis.gradient(q, X);
      const auto ratio = determinant(dX + cells.basis.gradient(q, d)) / determinant(dX);
      for (int lane = 0; lane < lanes<double>; ++lane) {
        if (!(ratio[lane] < least.val)) continue;
        least.val = ratio[lane];
        least.loc = cells.batch.cell(lane);
      }
    }
  }
};

}  // namespace

void NativeCells::add_residual(const CoupledEquations& equations, Cells which,
                               const Vector& residual) const {
  batches_.for_each_basis([&](auto* basis) {
    const AddNativeResidual<std::remove_pointer_t<decltype(basis)>> task{
        batches_.tables, equations, which, uses_teams(), residual};
    for (const Part part : all_parts) batches_.schedule.run("osier::native::residual", task, part);
  });
}

Vector NativeCells::subscales(const CoupledEquations& equations) const {
  if (subscale_count() == 0) return {};
  Vector values = uninitialized<double>("osier::native::subscales", subscale_count());
  batches_.for_each_basis([&](auto* basis) {
    for_each(
        "osier::native::subscales", batches_.owned,
        WriteSubscales<std::remove_pointer_t<decltype(basis)>>{batches_.tables, equations, values});
  });
  return values;
}

void NativeCells::for_each_subscale(
    const std::function<void(int, const std::vector<int>&)>& visit) const {
  const int dim = space_.layout().dim;
  std::vector<int> entries;
  for (int i = 0; i < batches_.owned; ++i) {
    const NativeBatch& batch = batches_.list[i];
    const int end =
        i + 1 < batches_.size() ? batches_.list[i + 1].first_subscale : batches_.subscales;
    for (int lane = 0; lane < batch.cells && end > batch.first_subscale; ++lane) {
      entries.clear();
      for (int k = batch.first_subscale * dim; k < end * dim; ++k) {
        entries.push_back(k * lanes<double> + lane);
      }
      visit(batch.cell(lane), entries);
    }
  }
}

WorstCell NativeCells::most_compressed(const CoupledEquations& equations) const {
  WorstCell worst{std::numeric_limits<double>::max(), 0};
  batches_.for_each_basis([&](auto* basis) {
    LeastRatio::value_type least{};
    Kokkos::parallel_reduce("osier::native::compression", batches_.owned,
                            FindCompressedNative<std::remove_pointer_t<decltype(basis)>>{
                                batches_.tables, equations.end},
                            LeastRatio(least));
    if (least.val < worst.volume_ratio) worst = {least.val, least.loc};
  });
  return worst;
}

std::vector<double> NativeCells::sample_gravity(const BodyForce& gravity) const {
  constexpr size_t width = lanes<double>;
  const Mesh& mesh = space_.mesh();
  std::vector<double> values(width * mesh.dim * batches_.nodes);
  // Formulas are slow, and many cells share a node.
  std::vector<std::pair<int, Point>> at_nodes(mesh.nodes(), {-1, {}});
  for (int i = 0; i < batches_.owned; ++i) {
    const NativeBatch& batch = batches_.list[i];
    for (int lane = 0; lane < batch.cells; ++lane) {
      size_t entry = width * mesh.dim * batch.first_node + lane;
      for (const int node : mesh.nodes_in(batch.cell(lane))) {
        auto& [material, value] = at_nodes[node];
        if (material != batch.material)
          at_nodes[node] = {batch.material, gravity(batch.material, mesh.points[node])};
        for (int axis = 0; axis < mesh.dim; ++axis, entry += width) values[entry] = value[axis];
      }
    }
  }
  return values;
}

}  // namespace osier
