#include "apps/run.hpp"

#include <fmt/core.h>

#include "apps/monitor_table.hpp"
#include "apps/output_folder.hpp"
#include "apps/signals.hpp"
#include "core/io/file.hpp"
#include "core/io/vtk.hpp"
#include "core/parallel/runtime.hpp"

namespace osier {

Run::Run(RunOptions options, const Communicator& ranks, Stopwatch& watch)
    : options_(std::move(options)),
      ranks_(ranks),
      watch_(watch),
      console_(options_.quiet || !ranks.is_root(), watch) {
  if (options_.output.empty()) options_.output = default_output_folder(options_.case_file);
}

bool Run::execute() {
  load();
  const bool resumed = claim_folder();
  std::string stopped_by;
  try {
    if (loop_) {
      if (!resumed) loop_->start();
      console_.start_stepping(simulation_->statistics(), time_->end, options_.verbose);
      stopped_by = loop_->run();
      summary_.readings = simulation_->read_monitors();
      summary_.oscillations = find_oscillations(loop_->table());
    } else {
      solve_steady();
    }
  } catch (const Error& error) {
    summary_.error = error.what();
    try {
      write_summary("failed");
    } catch (const Error&) {
      console_.notice("summary.json could not be written either");
    }
    throw;
  }
  write_summary(stopped_by.empty() ? "converged" : "stopped");
  if (!stopped_by.empty()) {
    console_.line(fmt::format("\nStopped by {} at t = {:.7g}. Add --restart to continue.",
                              stopped_by, summary_.statistics.time));
    return false;
  }
  console_.results(summary_.readings, case_.references);
  console_.oscillations(summary_.oscillations, case_.references);
  console_.line(fmt::format("\nSolved in {:.2f} s and {} MiB. The results are in {}",
                            watch_.total(), summary_.peak_memory_bytes >> 20,
                            options_.output.string()));
  return true;
}

void Run::load() {
  const auto scope = watch_.time("input");
  ranks_.share_errors([&] { case_ = load_case(options_.case_file, options_.overrides); });
  time_ = case_.problem.time;
  if (!time_) release_stop_signals();
  console_.line(fmt::format("{}: method {}, {} back end, {} rank(s) of {} thread(s)",
                            options_.case_file.string(), case_.method, Runtime::backend(),
                            ranks_.size(), Runtime::host_threads()));
  simulation_.emplace(std::move(case_.problem), ranks_, console_, watch_);
}

bool Run::claim_folder() {
  const OutputFolder& folder = folder_.emplace(options_.output, ranks_);
  if (time_) loop_.emplace(*simulation_, folder, case_.output, console_, ranks_, watch_);
  const bool resumed = options_.restart && loop_ && loop_->resume();
  if (!resumed) {
    if (!options_.overwrite && !folder.checkpoints().empty()) {
      throw input_error(fmt::format(
          "{} holds a checkpoint of an earlier run. {} --overwrite to discard it, or choose "
          "another "
          "folder with -o.",
          options_.output.string(),
          time_ ? "Add --restart to continue it or" : "A steady solve cannot continue it. Add"));
    }
    if (options_.restart) {
      console_.notice(fmt::format("{} has no checkpoint; starting from the beginning",
                                  options_.output.string()));
    }
    folder.clear();
  }
  folder.record_case(case_.as_run);
  return resumed;
}

void Run::solve_steady() {
  simulation_->solve();
  summary_.readings = simulation_->read_monitors();
  folder_->list_frames({{0, simulation_->write_fields(options_.output, "solution")}});
  MonitorTable table;
  table.add_row(0, summary_.readings);
  folder_->write("monitors.csv", table.csv());
}

void Run::write_summary(const char* status) {
  summary_.status = status;
  summary_.method = case_.method;
  summary_.ranks = ranks_.size();
  summary_.statistics = simulation_->statistics();
  summary_.peak_memory_bytes = ranks_.sum(Runtime::peak_memory_bytes());
  folder_->write("summary.json", to_json(summary_, watch_));
}

}  // namespace osier
