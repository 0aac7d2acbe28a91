#pragma once

#include <functional>

#include "core/parallel/communicator.hpp"

namespace osier {

/// The time that the slowest rank takes for `work`, its kernels' end included.
double seconds_for(const Communicator& ranks, const std::function<void()>& work);

/// What all ranks and threads together can do, per second, at the best of several tries.
struct Machine {
  explicit Machine(const Communicator& ranks);

  /// In bytes: the better of reading alone and of STREAM's triad.
  double bandwidth;
  /// In flops, from fused multiply-adds on full registers.
  double float_peak;
  double double_peak;
};

}  // namespace osier
