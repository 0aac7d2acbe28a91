#include "apps/case/monitors.hpp"

#include <fmt/core.h>

namespace osier {
namespace {

void read_references(const Section& section, const std::string& monitor, Case& result) {
  for (const std::string& key : section.keys()) {
    auto& known = result.references[fmt::format("{}.{}", monitor, key)];
    if (!section.has_table(key)) {
      known["value"] = section.number(key);
      continue;
    }
    const Section periodic = section.table(key);
    periodic.allow_only({"mean", "amplitude", "frequency"});
    for (const std::string& measure : periodic.keys()) known[measure] = periodic.number(measure);
  }
}

}  // namespace

void read_monitor(const Section& section, const std::string& name, bool has_immersed,
                  Case& result) {
  using Kind = Monitor::Kind;
  section.allow_only({"point", "on", "force", "flow_rate", "mean_pressure", "reaction", "volume",
                      "wall_shear", "reference"});
  if (section.has("on") && !(has_immersed && section.has("point"))) {
    section.fail("on", "has a meaning only for a point, in a case with an [immersed] table.");
  }
  const int dim = result.problem.mesh.mesh.dim;
  std::vector<std::string> columns;
  const auto add_vector = [&](const char* quantity) {
    for (int axis = 0; axis < dim; ++axis) {
      columns.push_back(fmt::format("{}_{}", quantity, "xyz"[axis]));
    }
  };
  for (const auto& [key, kind] : {std::pair("point", Kind::point),
                                  {"force", Kind::force},
                                  {"flow_rate", Kind::flow_rate},
                                  {"mean_pressure", Kind::mean_pressure},
                                  {"reaction", Kind::reaction},
                                  {"volume", Kind::volume},
                                  {"wall_shear", Kind::wall_shear}}) {
    if (!section.has(key)) continue;
    Monitor& monitor =
        result.problem.monitors.emplace_back(Monitor{section.origin(), name, kind, {}, {}});
    if (kind == Kind::point) {
      monitor.point = section.point(key, dim);
      if (section.has("on")) monitor.is_immersed = section.choice("on", {"fluid", "immersed"}) == 1;
      if (has_immersed) add_vector("position");
      add_vector("displacement");
      add_vector("velocity");
      columns.emplace_back("pressure");
      continue;
    }
    monitor.groups = section.groups(key);
    if (kind == Kind::force || kind == Kind::reaction) {
      add_vector(key);
    } else {
      columns.emplace_back(key);
    }
    if (kind == Kind::wall_shear) columns.insert(columns.end(), {"tawss", "osi"});
  }
  if (columns.empty()) {
    section.fail(R"(needs one of the keys "point", "force", "flow_rate", "mean_pressure", )"
                 R"("reaction", "volume" and "wall_shear".)");
  }
  const Section references = section.table("reference");
  references.allow_only(columns);
  read_references(references, name, result);
}

}  // namespace osier
