#include <algorithm>
#include <cstdlib>

#include "core/error.hpp"
#include "core/io/waveform.hpp"

/// Any bytes are refused with an Error, or give a table that can be interpolated.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  using namespace osier;
  try {
    const Waveform table = parse_waveform({bytes, size}, "fuzz.csv");
    const auto& times = table.times;
    if (times.size() != table.values.size() || !std::is_sorted(times.begin(), times.end()))
      std::abort();
    table.at(1, times.back() - times.front());
  } catch (const Error& error) {
    if (error.fault() != Fault::input) std::abort();
  }
  return 0;
}
