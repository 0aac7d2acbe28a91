#pragma once

#include <string>
#include <vector>

namespace osier {

struct Curve {
  std::vector<double> x;
  std::vector<double> y;
};

/// A line plot. Values that are not finite leave gaps.
struct Plot {
  std::string title;
  std::string x_label;
  std::vector<double> x;
  std::vector<double> y;
  /// Known values of y, drawn as dashed lines.
  std::vector<double> references{};
  bool logarithmic = false;
  /// Drawn faintly behind it, on a linear scale. The start of the first may leave the frame.
  std::vector<Curve> others{};
};

/// A figure with inline SVG, whose size does not grow with the number of points.
std::string to_html(const Plot& plot);

}  // namespace osier
