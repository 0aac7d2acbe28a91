#include "apps/report/surface.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "apps/report/colours.hpp"
#include "apps/report/html.hpp"
#include "apps/report/shown_wall.hpp"
#include "surface_view.hpp"

namespace osier {
namespace {

/// Coordinates and the numbers of points take 16 bits, and values 8.
constexpr int greatest_word = 65535;
constexpr int greatest_shade = 255;

struct ShownField {
  const char* name;
  const char* label;
  /// The share of the points that the colours cover. Corners and stagnation points make outliers.
  double covered;
};

constexpr ShownField shown_fields[] = {
    {"tawss", "TAWSS: time-averaged wall shear stress", 0.95},
    {"osi", "OSI: oscillatory shear index", 1},
    {"rrt", "RRT: relative residence time", 0.95},
    {"ecap", "ECAP: endothelial cell activation potential", 0.95},
    {"peak_principal_stress", "Peak principal stress", 0.99}};

struct ColourRange {
  ColourRange(std::vector<float> values, double covered) {
    std::sort(values.begin(), values.end());
    least = values.front();
    greatest = values.back();
    const auto beyond = static_cast<size_t>((1 - covered) * static_cast<double>(values.size()));
    low = std::min<double>(values[beyond], 0);
    high = values[values.size() - 1 - beyond];
    if (high <= low) high = std::max(greatest, 0.0);
  }

  unsigned char shade(double value) const {
    const double share = high > low ? std::clamp((value - low) / (high - low), 0.0, 1.0) : 0;
    return static_cast<unsigned char>(std::lround(greatest_shade * share));
  }

  double least;
  double greatest;
  double low;
  double high;
};

void append_short(Bytes& bytes, long word) {
  bytes.push_back(word & 0xFF);
  bytes.push_back(word >> 8);
}

/// All but the fields; see surface_view.js.
nlohmann::json shape_as_json(const WallSurface& skin) {
  const Bounds bounds = bounds_around(skin.points);
  const double side = bounds.sides()[bounds.longest_axis()];
  Bytes points;
  for (const Point& point : skin.points) {
    for (const double x : (point - bounds.centre()).entries)
      append_short(points, std::lround(greatest_word * std::clamp(x / side + 0.5, 0.0, 1.0)));
  }
  Bytes corners;
  for (const int corner : skin.corners) append_short(corners, corner);
  Bytes palette;
  for (int shade = 0; shade <= greatest_shade; ++shade) {
    for (const double part : colour_at(1.0 * shade / greatest_shade).entries)
      palette.push_back(static_cast<unsigned char>(part));
  }
  return {{"flat", skin.dim == 2 && !skin.is_axisymmetric},
          {"points", in_base64(points)},
          {"corners", in_base64(corners)},
          {"palette", in_base64(palette)}};
}

std::string surface_caption(const WallSurface& wall, const std::optional<TimeSpan>& span) {
  const bool is_flat = wall.dim == 2 && !wall.is_axisymmetric;
  return fmt::format(
      "The undeformed wall{}, {}. {} Zoom with the wheel or a pinch, and double-click to go back. "
      "wall.vtp has the values.",
      is_flat                ? ", as a band on the fluid's side"
      : wall.is_axisymmetric ? ", revolved about the x axis"
                             : "",
      span ? fmt::format("from t = {:.7g} to {:.7g}", span->from, span->to) : "in the steady state",
      is_flat ? "Drag to move it." : "Drag to turn it; with Shift or two fingers, to move it.");
}

}  // namespace

std::string to_html(const WallSurface& wall, const std::optional<TimeSpan>& span) {
  const WallSurface skin = shown_wall(wall, greatest_word + 1);
  nlohmann::json data = shape_as_json(skin);
  std::string options;
  std::string legends;
  for (const auto& [name, label, covered] : shown_fields) {
    const VtkField* const field = find_field(wall.fields, name);
    if (field == nullptr) continue;
    const ColourRange range(field->values, covered);
    if (range.least == 0 && range.greatest == 0 && !options.empty()) continue;
    Bytes shades;
    for (const float value : find_field(skin.fields, name)->values)
      shades.push_back(range.shade(value));
    data["fields"].push_back(in_base64(shades));
    legends += fmt::format(
        "<div class=\"legend\"{}>{}<p class=\"note\">The values run from {:.4g} to "
        "{:.4g}.</p></div>\n",
        options.empty() ? "" : " hidden",
        colour_bar(fmt::format("{}{:.4g}", range.least < range.low ? "&le; " : "", range.low),
                   fmt::format("{}{:.4g}", range.greatest > range.high ? "&ge; " : "", range.high)),
        range.least, range.greatest);
    options += fmt::format("<option value=\"{}\">{}</option>", name, label);
  }
  return fmt::format(
      "<figure id=\"surface\"><select aria-label=\"Colour by\">{}</select>\n"
      "<canvas hidden tabindex=\"0\" role=\"img\" aria-label=\"The wall\"></canvas>\n"
      "<noscript><p class=\"error\">The picture needs JavaScript.</p></noscript>\n"
      "{}<figcaption>{}</figcaption></figure>\n"
      "<script id=\"surface-data\" type=\"application/json\">{}</script>\n<script>\n{}</script>\n",
      options, legends, surface_caption(wall, span), data.dump(), surface_view_script);
}

}  // namespace osier
