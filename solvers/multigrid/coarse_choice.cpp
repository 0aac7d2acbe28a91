#include "solvers/multigrid/coarse_choice.hpp"

#include "core/mesh/ordering.hpp"

namespace osier {

bool is_factored_whole(const Domain& domain) {
  const int dim = domain.mesh.dim;
  const double cells = domain.mesh.cells();
  // Nested dissection's work over that of the finest level, in units that make them equal.
  const double work =
      (dim == 2 ? std::sqrt(cells) : cells / 4) / std::ldexp(1, dim * domain.problem.refine);
  return cells <= (dim == 2 ? 600 : 200) || work <= 1;
}

double factor_bytes(const Domain& domain, int level, double unknowns_per_cell) {
  // The fill grows with the number of faces that cut the mesh in two.
  const int dim = domain.mesh.dim;
  const std::vector<int> halves = partition_cells(domain.mesh, 2);
  double cut = 1;
  for (int cell = 0; cell < domain.mesh.cells(); ++cell) {
    for (const int other : domain.neighbours[cell])
      cut += other > cell && halves[other] != halves[cell] ? 1 : 0;
  }
  cut = std::ldexp(cut, (dim - 1) * level);
  const double per_pair = dim == 2 ? 100 + 30 * std::log2(cut) : 150 + 50 * std::sqrt(cut);
  return std::ldexp(domain.mesh.cells(), dim * level) * unknowns_per_cell * unknowns_per_cell *
         per_pair;
}

}  // namespace osier
