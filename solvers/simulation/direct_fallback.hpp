#pragma once

#include "solvers/multigrid/wrapped_preconditioner.hpp"

namespace osier {

/// A preconditioner that gives way to the direct method when it is asked to become stronger, if the
/// factors of the whole Jacobian are small enough.
class DirectFallback final : public WrappedPreconditioner {
 public:
  using WrappedPreconditioner::WrappedPreconditioner;

  /// A finer level starts with the first preconditioner again.
  void attach(const CoupledSystem& system) override;
  std::optional<std::string> strengthen(Need need) override;

 private:
  std::unique_ptr<CoupledPreconditioner> replaced_;
};

}  // namespace osier
