#include "core/periodic_signal.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace osier {
namespace {

/// With a last row that repeats the first, one period later.
Waveform closed(Waveform table, double period) {
  const double end = table.times.front() + period;
  if (table.times.back() > end - 1e-9 * period) {
    table.times.pop_back();
    table.values.pop_back();
  }
  table.times.push_back(end);
  table.values.push_back(table.values.front());
  return table;
}

/// At the rows of a closed table. Each sweep at least halves the error.
std::vector<double> spline_curvatures(const Waveform& table) {
  constexpr int sweeps = 56;
  const size_t n = table.times.size() - 1;
  const auto length = [&](size_t i) { return table.times[i + 1] - table.times[i]; };
  const auto slope = [&](size_t i) { return (table.values[i + 1] - table.values[i]) / length(i); };
  std::vector<double> curvatures(n + 1);
  for (size_t step = 0; step < sweeps * n; ++step) {
    const size_t i = step % n;
    const size_t before = (i + n - 1) % n;
    curvatures[i] = (6 * (slope(i) - slope(before)) - length(before) * curvatures[before] -
                     length(i) * curvatures[i + 1]) /
                    (2 * (length(before) + length(i)));
    curvatures[n] = curvatures[0];
  }
  return curvatures;
}

}  // namespace

Signal periodic_spline(const Waveform& table, double period) {
  const Waveform rows = closed(table, period);
  return [rows, period, curvatures = spline_curvatures(rows)](double time) {
    const std::vector<double>& times = rows.times;
    time -= period * std::floor((time - times.front()) / period);
    const size_t next = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
    const double length = times[next] - times[next - 1];
    const auto part = [&](size_t row, double share) {
      return share *
             (rows.values[row] + (share * share - 1) * length * length / 6 * curvatures[row]);
    };
    return part(next - 1, (times[next] - time) / length) +
           part(next, (time - times[next - 1]) / length);
  };
}

Signal fourier_series(const Waveform& table, double period) {
  constexpr size_t most_harmonics = 200;
  const Signal spline = periodic_spline(table, period);
  const double start = table.times.front();
  const size_t n = closed(table, period).times.size() - 1;
  std::vector<std::complex<double>> harmonics(std::min(n / 2, most_harmonics) + 1);
  for (size_t i = 0; i < n; ++i) {
    const double phase = static_cast<double>(i) / static_cast<double>(n);
    std::complex<double> term = spline(start + phase * period) / static_cast<double>(n);
    const std::complex<double> turn = std::polar(1.0, -2 * M_PI * phase);
    for (size_t k = 0; k < harmonics.size(); ++k, term *= turn)
      harmonics[k] += (k == 0 || 2 * k == n ? 1.0 : 2.0) * term;
  }
  return [harmonics, start, period](double time) {
    const std::complex<double> turn = std::polar(1.0, 2 * M_PI * (time - start) / period);
    std::complex<double> sum;
    for (size_t k = harmonics.size(); k-- > 0;) sum = sum * turn + harmonics[k];
    return sum.real();
  };
}

}  // namespace osier
