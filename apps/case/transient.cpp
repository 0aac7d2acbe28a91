#include "apps/case/transient.hpp"

#include <fmt/core.h>

#include <limits>

namespace osier {
namespace {

constexpr int most_steps = std::numeric_limits<int>::max();

void read_scheme(const Section& section, const char* usual, TimeSettings& time) {
  using Scheme = TimeSettings::Scheme;
  section.set_default("scheme", section.has("theta") ? "theta" : usual);
  section.choice("scheme",
                 {"generalized-alpha", "bdf2", "crank-nicolson", "theta", "backward-euler"});
  const std::string name = section.text("scheme");
  for (const auto& [key, owner] :
       {std::pair("theta", "theta"), {"spectral_radius", "generalized-alpha"}}) {
    if (!section.has(key) || name == owner) continue;
    section.fail(key, fmt::format("belongs to the scheme \"{}\" only.", owner));
  }
  if (name == "generalized-alpha") {
    section.set_default("spectral_radius", time.spectral_radius);
    time.spectral_radius = section.within("spectral_radius", 0, 1);
  } else if (name == "bdf2") {
    time.scheme = Scheme::bdf2;
  } else {
    time.scheme = Scheme::theta;
    time.theta = name == "theta"            ? section.within("theta", 0.5, 1)
                 : name == "backward-euler" ? 1
                                            : 0.5;
  }
}

void read_period(const Section& section, TimeSettings& time) {
  if (section.has("period")) {
    time.period = section.positive("period");
    if (time.period < 2 * time.step) section.fail("period", "must span two steps at least.");
  }
  if (!section.has("periodic_tolerance")) return;
  if (time.period == 0) section.fail("periodic_tolerance", "needs a period.");
  time.periodic_tolerance = section.within("periodic_tolerance", 1e-12, 0.5);
}

void read_time(const Section& section, bool has_immersed, Case& result) {
  section.allow_only({"end", "step", "scheme", "theta", "spectral_radius", "tolerance",
                      "wall_limit", "period", "periodic_tolerance"});
  TimeSettings& time = result.problem.time.emplace();
  time.end = section.positive("end");
  time.step = section.positive("step");
  if (time.end / time.step > most_steps) {
    section.fail("step", fmt::format("would take {:.3g} steps to the end.", time.end / time.step));
  }
  // An immersed solid's position is extrapolated, which BDF2 bears best.
  const bool takes_bdf2 = has_immersed && !section.has("spectral_radius");
  read_scheme(section, takes_bdf2 ? "bdf2" : "generalized-alpha", time);
  if (section.has("tolerance")) time.tolerance = section.within("tolerance", 1e-10, 0.1);
  read_period(section, time);
  if (section.has("wall_limit")) result.output.wall_limit = section.positive("wall_limit");
}

void read_initial(const Section& section, bool has_immersed, Problem& problem) {
  section.allow_only({"steady", "prestress", "velocity", "solid_velocity", "displacement"});
  const char* const no_solid = "is the solid's, and the case has none.";
  InitialState& initial = problem.initial;
  initial.origin = section.origin();
  initial.steady = section.has("steady") && section.flag("steady");
  initial.prestress = section.has("prestress") && section.flag("prestress");
  if (initial.prestress && has_immersed)
    section.fail("prestress", "is not for a case with an immersed solid.");
  if (initial.prestress && problem.solids.empty()) section.fail("prestress", no_solid);
  const auto read = [&](const char* key, bool has_region, const char* lack) {
    if (section.has(key) && initial.prestress)
      section.fail(key, "has no effect with prestress = true.");
    if (section.has(key) && initial.steady) section.fail(key, "has no effect with steady = true.");
    if (section.has(key) && !problem.time)
      section.fail(key, "has no effect without a [time] table.");
    if (section.has(key) && !has_region) section.fail(key, lack);
    return section.vector_field(key, problem.mesh.mesh.dim);
  };
  initial.velocity = read("velocity", problem.fluid.has_value(),
                          "is the fluid's, and the case has none. Write solid_velocity.");
  initial.solid_velocity = read("solid_velocity", !problem.solids.empty(), no_solid);
  initial.displacement = read("displacement", !problem.solids.empty(), no_solid);
}

}  // namespace

void read_transient(const Section& root, Case& result) {
  if (root.has("time")) read_time(root.table("time"), root.has("immersed"), result);
  if (root.has("initial")) {
    const Section initial = root.table("initial");
    if (!root.has("time") && !initial.has("prestress"))
      root.fail("initial", "has no effect without a [time] table.");
    read_initial(initial, root.has("immersed"), result.problem);
  }
  const Section output = root.table("output");
  output.allow_only({"checkpoint_every", "fields_every"});
  const auto read = [&](const char* key, int& steps) {
    if (root.has("time")) output.set_default(key, steps);
    if (output.has(key)) steps = output.integer(key, 0, most_steps);
  };
  read("checkpoint_every", result.output.checkpoint_every);
  read("fields_every", result.output.fields_every);
}

}  // namespace osier
