#pragma once

#include "solvers/multigrid/wrapped_preconditioner.hpp"

namespace osier {

/// A preconditioner that gives way to the direct method when it is asked to become stronger, if the
/// factors of the whole Jacobian are small enough.
class DirectFallback final : public WrappedPreconditioner {
 public:
  using WrappedPreconditioner::WrappedPreconditioner;

  std::optional<std::string> strengthen() override;
};

}  // namespace osier
