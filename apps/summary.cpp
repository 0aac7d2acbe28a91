#include "apps/summary.hpp"

#include <nlohmann/json.hpp>

#include "apps/version.hpp"
#include "core/parallel/runtime.hpp"

namespace osier {

std::string to_json(const Summary& summary, const Stopwatch& watch) {
  using Json = nlohmann::ordered_json;
  Json seconds{{"total", watch.total()}};
  for (const auto& [phase, time] : watch.phases()) seconds[phase] = time;
  Json monitors = Json::object();
  for (const auto& [monitor, quantity, values] : summary.readings) {
    monitors[monitor][quantity] = values.size() == 1 ? Json(values[0]) : Json(values);
  }
  const Statistics& statistics = summary.statistics;
  Json json{{"status", summary.status},
            {"version", version()},
            {"method", summary.method},
            {"backend", Runtime::backend()},
            {"ranks", summary.ranks},
            {"threads", Runtime::host_threads()},
            {"cells", statistics.level.cells},
            {"unknowns", statistics.level.unknowns},
            {"time", statistics.time},
            {"steps", statistics.steps},
            {"substeps", statistics.substeps},
            {"newton_iterations", statistics.newton_iterations},
            {"linear_iterations", statistics.linear_iterations},
            {"preconditioner_builds", statistics.preconditioner_builds},
            {"seconds", seconds},
            {"peak_memory_bytes", summary.peak_memory_bytes},
            {"monitors", monitors}};
  if (std::isfinite(statistics.smallest_volume_ratio)) {
    json["smallest_det_f"] = statistics.smallest_volume_ratio;
  }
  if (statistics.solid_volume_change) json["solid_volume_change"] = *statistics.solid_volume_change;
  for (const auto& [column, mean, amplitude, frequency] : summary.oscillations) {
    json["periodic"][column] = {{"mean", mean}, {"amplitude", amplitude}, {"frequency", frequency}};
  }
  if (const auto& periods = summary.periods) {
    json["periods"] = {{"completed", periods->completed}, {"agree", periods->agree}};
    if (periods->difference) {
      json["periods"]["difference"] = *periods->difference;
      json["periods"]["greatest_in"] = periods->part;
    }
  }
  if (const auto& span = summary.wall_span)
    json["wall_indices"] = {{"from", span->from}, {"to", span->to}};
  json["mass_balance"] = Json::array();
  for (const BodyBalance& body : summary.mass_balance) {
    json["mass_balance"].push_back({{"point", body.point},
                                    {"volume", body.volume},
                                    {"volume_change", body.volume_change},
                                    {"inflow", body.inflow},
                                    {"outflow", body.outflow},
                                    {"error", body.error}});
  }
  json["notices"] = summary.notices;
  if (!summary.error.empty()) json["error"] = summary.error;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace osier
