#include "apps/case/outlet_models.hpp"

#include <fmt/core.h>

#include "apps/case/network_file.hpp"
#include "core/io/encoding.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

Signal read_signal(const Section& section, const std::string& key) {
  if (!section.has(key)) return {};
  return [field = section.function_of_time(key)](double time) { return field({}, time); };
}

std::optional<double> read_initial_pressure(const Section& section) {
  if (!section.has("initial_pressure")) return std::nullopt;
  return section.number("initial_pressure");
}

Windkessel read_windkessel(const Section& section) {
  section.allow_only({"proximal_resistance", "capacitance", "distal_resistance", "distal_pressure",
                      "initial_pressure"});
  return {section.within("proximal_resistance", 0), section.positive("capacitance"),
          section.positive("distal_resistance"), read_signal(section, "distal_pressure"),
          read_initial_pressure(section)};
}

Coronary read_coronary(const Section& section) {
  section.allow_only({"arterial_resistance", "arterial_capacitance", "microvascular_resistance",
                      "intramyocardial_capacitance", "venous_resistance",
                      "intramyocardial_pressure", "distal_pressure", "initial_pressure"});
  if (!section.has("intramyocardial_pressure"))
    section.fail("needs the key \"intramyocardial_pressure\".");
  return {section.within("arterial_resistance", 0),
          section.within("arterial_capacitance", 0),
          section.positive("microvascular_resistance"),
          section.within("intramyocardial_capacitance", 0),
          section.positive("venous_resistance"),
          read_signal(section, "intramyocardial_pressure"),
          read_signal(section, "distal_pressure"),
          read_initial_pressure(section)};
}

Network read_network(const Section& section, Boundary& entry) {
  const auto [name, content] = section.file("network", limits::case_file_bytes);
  Network network = parse_network(content, name, section.context().notices);
  std::error_code error;
  const std::filesystem::path plain = std::filesystem::canonical(name, error);
  network.file = error ? name : plain.string();
  std::vector<std::string> names;
  for (const Network::Port& port : network.ports) {
    entry.port = static_cast<int>(names.size());
    if (port.name == entry.group) return network;
    names.push_back(printable(port.name));
  }
  section.fail("network",
               fmt::format("has no coupling block with the boundary's name, \"{}\".\n  The "
                           "external_solver_coupling_blocks of {}: {}",
                           printable(entry.group), name, to_text(names)));
}

Network read_model(const Section& section, const std::string& key, Boundary& entry) {
  if (key == "network") return read_network(section, entry);
  Network network = key == "resistance"   ? network_of(Windkessel{section.within(key, 0)})
                    : key == "windkessel" ? network_of(read_windkessel(section.table(key)))
                                          : network_of(read_coronary(section.table(key)));
  network.origin = section.origin(key);
  return network;
}

}  // namespace

void read_outlet(const Section& section, Boundary& entry) {
  for (const char* key : {"resistance", "windkessel", "coronary", "network"}) {
    if (!section.has(key)) continue;
    if (entry.outlet)
      section.fail(key,
                   fmt::format("and {} exclude each other. Give only one.", entry.outlet->key));
    Network network = read_model(section, key, entry);
    network.key = key;
    entry.outlet = std::make_shared<const Network>(std::move(network));
  }
}

}  // namespace osier
