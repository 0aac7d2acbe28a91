#include "apps/report/colours.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace osier {
namespace {

/// Rising in lightness, so that it reads in grey too.
constexpr Point colour_stops[] = {{{24, 30, 82}},    {{38, 84, 148}},  {{36, 144, 160}},
                                  {{104, 192, 128}}, {{218, 222, 98}}, {{255, 246, 196}}};

}  // namespace

Point colour_at(double position) {
  constexpr int spans = std::size(colour_stops) - 1;
  const int stop = std::min(static_cast<int>(spans * position), spans - 1);
  return colour_stops[stop] +
         (spans * position - stop) * (colour_stops[stop + 1] - colour_stops[stop]);
}

std::string colour_bar(const std::string& low, const std::string& high) {
  std::string gradient;
  for (const Point& stop : colour_stops)
    gradient += fmt::format(",rgb({},{},{})", stop[0], stop[1], stop[2]);
  return fmt::format(
      "<div class=\"scale\">{}<span "
      "style=\"background:linear-gradient(90deg{})\"></span>{}</div>\n",
      low, gradient, high);
}

}  // namespace osier
