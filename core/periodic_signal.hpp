#pragma once

#include <functional>

#include "core/io/waveform.hpp"

namespace osier {

// Smooth curves through the rows of a table, which repeat with a period that is at least its span.

using Signal = std::function<double(double time)>;

/// Cubic, with a continuous curvature.
Signal periodic_spline(const Waveform& table, double period);

/// With as many harmonics as the rows can tell, up to 200. Uneven rows are first evened out along
/// the spline.
Signal fourier_series(const Waveform& table, double period);

}  // namespace osier
