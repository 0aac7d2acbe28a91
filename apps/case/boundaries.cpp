#include "apps/case/boundaries.hpp"

#include <fmt/core.h>

#include "apps/case/outlet_models.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// A spring or a damper. A plain zero is none.
ScalarField read_support(const Section& section, const std::string& key, int dim) {
  if (!section.has(key)) return {};
  if (!section.has_table(key) && !section.formula(key) && section.within(key, 0) == 0) return {};
  return [field = section.function_of_place(key), origin = section.origin(key), dim](
             const Point& at, double /*time*/) {
    const double value = field(at, 0);
    if (value >= 0) return value;
    throw input_error(fmt::format("{} must not be negative, but is {:g} at {}.", origin, value,
                                  to_text(at, dim)));
  };
}

void read_periodic(const Section& section, Boundary& entry) {
  for (const std::string& key : section.keys()) {
    if (key != "periodic" && key != "pressure_drop")
      section.fail(key, "has no meaning on a periodic face.");
  }
  const std::vector<std::string> groups = section.groups("periodic");
  if (groups.size() > 1) section.fail("periodic", "must name one group.");
  entry.periodic = groups[0];
  entry.pressure_drop = section.function_of_time("pressure_drop");
}

}  // namespace

Boundary read_boundary(const Section& section, const std::string& group, int dim) {
  section.allow_only({"type", "velocity", "displacement", "pressure", "traction", "flow_rate",
                      "resistance", "windkessel", "coronary", "network", "backflow", "spring",
                      "damper", "motion", "profile", "normal_flow", "periodic", "pressure_drop"});
  if (section.keys().empty()) section.fail("is empty. For a free face, write pressure = 0.");
  for (const auto& [one, other] : {std::pair("flow_rate", "velocity"),
                                   {"motion", "velocity"},
                                   {"motion", "flow_rate"},
                                   {"normal_flow", "velocity"}}) {
    if (section.has(one) && section.has(other)) {
      section.fail(one, fmt::format("and {} exclude each other. Give only one.", other));
    }
  }
  for (const auto& [key, needed] :
       {std::pair("profile", "flow_rate"), {"pressure_drop", "periodic"}}) {
    if (section.has(key) && !section.has(needed))
      section.fail(key, fmt::format("needs the key \"{}\".", needed));
  }
  if (section.has("type") && section.formula("type") == "periodic") {
    section.fail("type",
                 "cannot be \"periodic\". Give the upstream group periodic = \"GROUP\", and the "
                 "other no entry.");
  }
  Boundary entry;
  entry.origin = section.origin();
  entry.group = group;
  if (section.has("periodic")) read_periodic(section, entry);
  constexpr Boundary::Type types[] = {Boundary::Type::wall, Boundary::Type::slip,
                                      Boundary::Type::outflow};
  if (section.has("type")) entry.type = types[section.choice("type", {"wall", "slip", "outflow"})];
  entry.velocity = section.vector_field("velocity", dim, true);
  entry.displacement = section.vector_field("displacement", dim, true);
  entry.motion = section.vector_field("motion", dim);
  entry.pressure = section.scalar_field("pressure");
  entry.traction = section.vector_field("traction", dim);
  entry.flow_rate = section.function_of_time("flow_rate");
  if (section.has_table("flow_rate") && section.table("flow_rate").has("period"))
    entry.flow_period = section.table("flow_rate").number("period");
  if (section.has("profile")) {
    entry.profile = static_cast<Boundary::Profile>(
        section.choice("profile", {"developed", "flat", "womersley"}));
  }
  read_outlet(section, entry);
  entry.has_normal_flow = section.has("normal_flow") && section.flag("normal_flow");
  if (section.has("backflow")) entry.backflow = section.within("backflow", 0, 1);
  entry.spring = read_support(section, "spring", dim);
  entry.damper = read_support(section, "damper", dim);
  return entry;
}

}  // namespace osier
