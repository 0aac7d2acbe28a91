#include "perf/kernels/machine.hpp"

#include <algorithm>
#include <chrono>

#include "core/parallel/vector.hpp"
#include "core/tensor.hpp"
#include "kernels/pack.hpp"

namespace osier {
namespace {

double best_rate(const Communicator& ranks, double amount, const std::function<void()>& work) {
  double least = HUGE_VAL;
  for (int attempt = 0; attempt < 7; ++attempt) least = std::min(least, seconds_for(ranks, work));
  return ranks.size() * amount / least;
}

/// Reads several distant streams at once, which keeps more loads in flight than one does.
struct ReadStreams {
  static constexpr int streams = 8;
  static constexpr int packs = runs_on_host ? 4096 : 1;
  static constexpr int entries = streams * packs * lanes<double>;

  Vector x;

  KOKKOS_FUNCTION void operator()(int i, double& total) const {
    const auto* const first = reinterpret_cast<const Pack<double>*>(x.data()) + i * packs;
    const size_t distance = x.size() / lanes<double> / streams;
    Vec<Pack<double>, streams> sums{};
    for (int k = 0; k < packs; ++k) {
      OSIER_UNROLL
      for (int stream = 0; stream < streams; ++stream) sums[stream] += first[stream * distance + k];
    }
    const Pack<double> squares = dot(sums, sums);
    for (int lane = 0; lane < lanes<double>; ++lane) total += squares[lane];
  }
};

void triad(const Vector& z, const Vector& x, const Vector& y) {
  for_each(
      "osier::bench::triad", length(z), KOKKOS_LAMBDA(int i) { z(i) = x(i) + 2 * y(i); });
}

double measure_bandwidth(const Communicator& ranks) {
  constexpr int size = 1 << 25;
  constexpr double bytes = 3.0 * sizeof(double) * size;
  const auto all = uninitialized<double>("osier::bench::streams", size_t{3} * size);
  set_zero(all);
  const auto third = [&](size_t i) { return slice(all, i * size, size); };
  const auto read = [&] {
    double total = 0;
    Kokkos::parallel_reduce("osier::bench::read", length(all) / ReadStreams::entries,
                            ReadStreams{all}, total);
  };
  return std::max(best_rate(ranks, bytes, read),
                  best_rate(ranks, bytes, [&] { triad(third(0), third(1), third(2)); }));
}

/// Enough independent chains to hide the latency of two pipes, in sixteen registers.
template <class Real>
struct MultiplyAdds {
  static constexpr int chains = 12;
  static constexpr int rounds = runs_on_host ? 1 << 23 : 1 << 12;

  Array<Real> results;
  Real factor;

  KOKKOS_FUNCTION void operator()(int i) const {
    const Pack<Real> a = factor;
    Vec<Pack<Real>, chains> x;
    for (int k = 0; k < chains; ++k) x[k] = results(i) + k;
    for (int round = 0; round < rounds; ++round) {
      OSIER_UNROLL
      for (int k = 0; k < chains; ++k) x[k] = x[k] * a + a;
    }
    const Pack<Real> squares = dot(x, x);
    for (int lane = 0; lane < lanes<Real>; ++lane) results(i) += squares[lane];
  }
};

template <class Real>
double measure_peak(const Communicator& ranks) {
  using Kernel = MultiplyAdds<Real>;
  const Kernel kernel{Array<Real>("osier::bench::results", concurrency()), 0.5};
  const double flops = 2.0 * Kernel::chains * Kernel::rounds * lanes<Real> * concurrency();
  return best_rate(ranks, flops, [&] { for_each("osier::bench::fma", concurrency(), kernel); });
}

}  // namespace

double seconds_for(const Communicator& ranks, const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  Kokkos::fence();
  const auto start = Clock::now();
  work();
  Kokkos::fence();
  return ranks.max(std::chrono::duration<double>(Clock::now() - start).count());
}

Machine::Machine(const Communicator& ranks)
    : bandwidth(measure_bandwidth(ranks)),
      float_peak(measure_peak<float>(ranks)),
      double_peak(measure_peak<double>(ranks)) {}

}  // namespace osier
