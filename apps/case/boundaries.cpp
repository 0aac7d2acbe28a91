#include "apps/case/boundaries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/waveform.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

ScalarField read_periodic_table(const Section& section, const std::filesystem::path& folder) {
  section.allow_only({"table", "period", "scale"});
  section.set_default("scale", 1.0);
  const auto [name, content] = section.file("table", folder, limits::table_file_bytes);
  Waveform table = parse_waveform(content, name);
  const double span = table.times.back() - table.times.front();
  const auto [low, high] = std::minmax_element(table.values.begin(), table.values.end());
  if (!section.has("period") &&
      std::abs(table.values.back() - table.values.front()) > 1e-3 * (*high - *low)) {
    section.fail(
        fmt::format("needs the key \"period\", since {} does not end on its first value.", name));
  }
  section.set_default("period", span);
  const double period = section.positive("period");
  if (period < span * (1 - 1e-9)) {
    section.fail("period", fmt::format("is shorter than the {:g} that the table spans.", span));
  }
  return [table = std::move(table), period, scale = section.number("scale")](
             const Point& /*position*/, double time) { return scale * table.at(time, period); };
}

ScalarField read_flow_rate(const Section& section, const std::filesystem::path& folder) {
  if (section.has_table("flow_rate"))
    return read_periodic_table(section.table("flow_rate"), folder);
  if (const auto formula = section.formula("flow_rate")) {
    for (const std::string& name : names_in_formula(*formula, section.origin("flow_rate"))) {
      if (name != "x" && name != "y" && name != "z") continue;
      section.fail("flow_rate", fmt::format("is that of the whole face, and cannot use {}.", name));
    }
  }
  return section.scalar_field("flow_rate");
}

Windkessel read_windkessel(const Section& section) {
  section.allow_only(
      {"proximal_resistance", "capacitance", "distal_resistance", "initial_pressure"});
  section.set_default("initial_pressure", 0.0);
  return {section.within("proximal_resistance", 0), section.positive("capacitance"),
          section.positive("distal_resistance"), section.number("initial_pressure")};
}

}  // namespace

Boundary read_boundary(const Section& section, const std::string& group, int dim,
                       const std::filesystem::path& folder) {
  section.allow_only({"type", "velocity", "displacement", "pressure", "traction", "flow_rate",
                      "resistance", "windkessel", "backflow", "spring", "damper"});
  if (section.keys().empty()) section.fail("is empty. For a free face, write pressure = 0.");
  for (const auto& [one, other] :
       {std::pair("flow_rate", "velocity"), {"windkessel", "resistance"}}) {
    if (section.has(one) && section.has(other)) {
      section.fail(one, fmt::format("and {} exclude each other. Give only one.", other));
    }
  }
  Boundary entry;
  entry.origin = section.origin();
  entry.group = group;
  constexpr Boundary::Type types[] = {Boundary::Type::wall, Boundary::Type::slip,
                                      Boundary::Type::outflow};
  if (section.has("type")) entry.type = types[section.choice("type", {"wall", "slip", "outflow"})];
  entry.velocity = section.vector_field("velocity", dim);
  entry.displacement = section.vector_field("displacement", dim);
  entry.pressure = section.scalar_field("pressure");
  entry.traction = section.vector_field("traction", dim);
  if (section.has("flow_rate")) entry.flow_rate = read_flow_rate(section, folder);
  if (section.has("resistance")) entry.outlet = Windkessel{section.within("resistance", 0)};
  if (section.has("windkessel")) entry.outlet = read_windkessel(section.table("windkessel"));
  if (section.has("backflow")) entry.backflow = section.within("backflow", 0, 1);
  if (section.has("spring")) entry.spring = section.within("spring", 0);
  if (section.has("damper")) entry.damper = section.within("damper", 0);
  return entry;
}

}  // namespace osier
