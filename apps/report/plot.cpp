#include "apps/report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "apps/report/html.hpp"

namespace osier {
namespace {

/// Maps the range of some values to a range of pixels.
class Axis {
 public:
  /// `margin` is a part of the range.
  Axis(const std::vector<double>& values, double margin, bool is_logarithm, double first_pixel,
       double last_pixel)
      : first_pixel_(first_pixel), last_pixel_(last_pixel) {
    bool is_whole = true;
    for (const double value : values) {
      if (!is_drawable(value)) continue;
      low_ = std::min(low_, value);
      high_ = std::max(high_, value);
      is_whole = is_whole && value == std::round(value);
    }
    if (low_ > high_) low_ = high_ = 0;
    const double size = std::max(-low_, high_);
    const bool is_flat = high_ - low_ <= 1e-9 * size || size < 1e-200;
    const double least = is_whole || is_logarithm || size < 1e-200 ? 1 : 0;
    const double room = is_flat ? std::max(least, 0.01 * size) : margin * (high_ - low_);
    low_ -= room;
    high_ += room;
    const double decade = std::pow(10, std::floor(std::log10((high_ - low_) / 6)));
    for (const double factor : {10, 5, 2, 1}) {
      if (6 * factor * decade >= high_ - low_) step_ = std::max(least, factor * decade);
    }
  }

  static bool is_drawable(double value) { return std::abs(value) < 1e200; }

  double pixel(double value) const {
    return first_pixel_ + (last_pixel_ - first_pixel_) * ((value - low_) / (high_ - low_));
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (auto i = std::llround(std::ceil(low_ / step_)); static_cast<double>(i) * step_ <= high_;
         ++i) {
      values.push_back(static_cast<double>(i) * step_);
    }
    return values;
  }

 private:
  double first_pixel_;
  double last_pixel_;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
  double step_ = 1;
};

/// Of each run of points within a pixel only the lowest and the highest are kept.
std::string path_of(const std::vector<double>& x, const std::vector<double>& y, const Axis& across,
                    const Axis& up) {
  std::string path;
  char command = 'M';
  for (size_t first = 0, end = 1; first < x.size(); first = end++) {
    if (!Axis::is_drawable(y[first])) {
      command = 'M';
      continue;
    }
    while (end < x.size() && Axis::is_drawable(y[end]) &&
           across.pixel(x[end]) - across.pixel(x[first]) < 1) {
      ++end;
    }
    const auto [low, high] = std::minmax_element(y.data() + first, y.data() + end);
    for (const double* value : {std::min(low, high), std::max(low, high)}) {
      path += fmt::format("{}{:.1f} {:.1f}", command, across.pixel(x[value - y.data()]),
                          up.pixel(*value));
      command = 'L';
      if (low == high) break;
    }
  }
  return path;
}

}  // namespace

std::string to_html(const Plot& plot) {
  constexpr int left = 72;
  constexpr int right = 404;
  constexpr int top = 8;
  constexpr int bottom = 172;
  constexpr size_t most_markers = 40;
  std::vector<double> y = plot.y;
  if (plot.logarithmic)
    std::transform(y.begin(), y.end(), y.begin(), [](double v) { return std::log10(v); });
  std::vector<double> heights = y;
  heights.insert(heights.end(), plot.references.begin(), plot.references.end());
  std::vector<double> widths = plot.x;
  for (size_t i = 0; i < plot.others.size(); ++i) {
    const auto& [other_x, other_y] = plot.others[i];
    widths.insert(widths.end(), other_x.begin(), other_x.end());
    const auto start_up = static_cast<std::ptrdiff_t>(i == 0 ? other_y.size() / 4 : 0);
    heights.insert(heights.end(), other_y.begin() + start_up, other_y.end());
  }
  const Axis across(widths, y.size() <= most_markers ? 0.03 : 0, false, left, right);
  const Axis up(heights, 0.08, plot.logarithmic, bottom, top);

  const auto level_line = [&](const char* kind, double value) {
    return fmt::format(R"(<path class="{}" d="M{} {:.1f}H{}"/>)", kind, left, up.pixel(value),
                       right);
  };
  std::string svg;
  for (const double tick : up.ticks()) {
    svg += level_line("grid", tick) +
           fmt::format(R"(<text x="{}" y="{:.1f}" text-anchor="end">{:.10g}</text>)", left - 6,
                       up.pixel(tick) + 4, plot.logarithmic ? std::pow(10, tick) : tick);
  }
  for (const double tick : across.ticks()) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}">{4:.10g}</text>)",
        across.pixel(tick), top, bottom, bottom + 15, tick);
  }
  for (const double value : plot.references) svg += level_line("reference", value);
  for (const Curve& other : plot.others) {
    // A picture within the picture cuts off what leaves it.
    svg += fmt::format(
        R"(<svg y="{0}" height="{1}" viewBox="0 {0} 420 {1}"><path class="other" d="{2}"/></svg>)",
        top, bottom - top, path_of(other.x, other.y, across, up));
  }
  svg += fmt::format(R"(<path class="curve" d="{}"/>)", path_of(plot.x, y, across, up));
  for (size_t i = 0; i < y.size() && y.size() <= most_markers && plot.others.empty(); ++i) {
    if (!Axis::is_drawable(y[i])) continue;
    svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"/>)", across.pixel(plot.x[i]),
                       up.pixel(y[i]));
  }
  return fmt::format(
      "<figure><figcaption>{0}</figcaption><svg viewBox=\"0 0 420 210\" role=\"img\" "
      "aria-label=\"{0}\" text-anchor=\"middle\">{1}<text x=\"{2}\" "
      "y=\"205\">{3}</text></svg></figure>\n",
      escaped(plot.title), svg, (left + right) / 2, escaped(plot.x_label));
}

}  // namespace osier
