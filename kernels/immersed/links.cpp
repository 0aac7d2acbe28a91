#include "kernels/immersed/links.hpp"

#include "kernels/immersed/lagrange_cell.hpp"

namespace osier {
namespace {

std::vector<BoxTree::Leaf> boxes_of_cells(const LocalMesh& mesh) {
  std::vector<BoxTree::Leaf> leaves;
  leaves.reserve(mesh.owned_cells);
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    Bounds box;
    std::for_each(mesh.nodes_of(cell), mesh.nodes_of(cell + 1),
                  [&](int node) { box.add(mesh.points[node]); });
    // The margin also holds what a curved face bulges between its nodes.
    const Point margin = (overhang_allowed / 2) * box.sides();
    leaves.push_back({{box.low - margin, box.high + margin}, cell});
  }
  return leaves;
}

template <int dim>
void collect_from_nodes(const Links& links, const Array<int>& nodes, const Vector& u,
                        const Vector& in_slots) {
  constexpr int per_cell = nodes_per_cell(dim);
  for_each(
      "osier::links::collect", length(links.by_slot.offsets) - 1, KOKKOS_LAMBDA(int slot) {
        Coordinates<dim> sum{};
        links.by_slot.for_items(slot, [&](int link) {
          const double* const weights = &links.weights(size_t{per_cell} * link);
          const int* const own = &nodes(links.cells(link) * per_cell);
          for (int k = 0; k < per_cell; ++k) sum += weights[k] * load_at<dim>(u, own[k]);
        });
        store_at(in_slots, slot, sum);
      });
}

template <int dim>
void spread_to_nodes(const Links& links, const DeviceLists& places, const Vector& in_slots,
                     const Vector& y) {
  constexpr int per_cell = nodes_per_cell(dim);
  for_each(
      "osier::links::spread", length(places.offsets) - 1, KOKKOS_LAMBDA(int node) {
        Coordinates<dim> sum = load_at<dim>(y, node);
        places.for_items(node, [&](int place) {
          links.by_cell.for_items(place / per_cell, [&](int link) {
            sum += links.weights(size_t{per_cell} * link + place % per_cell) *
                   load_at<dim>(in_slots, links.slots(link));
          });
        });
        store_at(y, node, sum);
      });
}

}  // namespace

FixedCells::FixedCells(const Space& space, Array<float> cell_sizes)
    : dim(space.mesh().dim),
      count(space.mesh().owned_cells),
      nodes(to_device("osier::links::nodes",
                      std::vector(space.mesh().nodes_of(0), space.mesh().nodes_of(count)))),
      places_of_nodes(places_of_keys(nodes, space.mesh().nodes())),
      coordinates(space.coordinates()),
      sizes(std::move(cell_sizes)),
      tree(boxes_of_cells(space.mesh())),
      other_ranks(tree.of_other_ranks(space.ranks())) {}

Links::Links(const FixedCells& fixed, int count)
    : cells(uninitialized<int>("osier::links::cells", count)),
      slots(uninitialized<int>("osier::links::slots", count)),
      weights(uninitialized<double>("osier::links::weights",
                                    cells.size() * nodes_per_cell(fixed.dim))) {}

void Links::index(const FixedCells& fixed, int slot_count) {
  by_cell = places_of_keys(cells, fixed.count);
  by_slot = places_of_keys(slots, slot_count);
}

void Links::collect(const FixedCells& fixed, const Vector& u, const Vector& in_slots) const {
  (fixed.dim == 2 ? collect_from_nodes<2> : collect_from_nodes<3>)(*this, fixed.nodes, u, in_slots);
}

void Links::spread(const FixedCells& fixed, const Vector& in_slots, const Vector& y) const {
  (fixed.dim == 2 ? spread_to_nodes<2> : spread_to_nodes<3>)(*this, fixed.places_of_nodes, in_slots,
                                                             y);
}

}  // namespace osier
