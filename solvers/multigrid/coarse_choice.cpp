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
  // Fitted to MUMPS's peaks on the examples, with up to 400,000 unknowns.
  const int dim = domain.mesh.dim;
  const double cut = std::ldexp(std::max(faces_across(domain.mesh), 1), (dim - 1) * level);
  const double per_pair = dim == 2 ? 120 + 28 * std::log2(cut) : 80 + 50 * std::sqrt(cut);
  return std::ldexp(domain.mesh.cells(), dim * level) * unknowns_per_cell * unknowns_per_cell *
         per_pair;
}

}  // namespace osier
