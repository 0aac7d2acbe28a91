#pragma once

#include <optional>
#include <string>

#include "core/parallel/communicator.hpp"
#include "solvers/fsi/domain.hpp"
#include "solvers/nonlinear/preconditioner.hpp"

namespace osier {

/// How the flow is solved on the mesh of the file, from the cheapest to the sturdiest: by an
/// algebraic cycle on a space of low order, by the factors of that space, or by those of its own.
enum class CoarseForm { aggregated, low_order, whole };

/// Whether the mesh of the file is small enough for its own matrices to be factored. That costs
/// little beside a solve on a fine enough level, and saves iterations there.
bool is_factored_whole(const Domain& domain);

/// The one to start with.
CoarseForm coarse_form(const Domain& domain);

/// An estimate of the memory that MUMPS takes on a level, with so many unknowns to each cell.
double factor_bytes(const Domain& domain, int level, double unknowns_per_cell);
/// The same for a form; zero for the first.
double factor_bytes(const Domain& domain, CoarseForm form);

/// The words that announce a fallback's factors, or nothing if these would be too large.
/// Collective.
std::optional<std::string> announce_factors(const std::string& what, double bytes, Need need,
                                            const Communicator& ranks);

}  // namespace osier
