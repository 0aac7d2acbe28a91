#include "apps/run.hpp"

#include <fmt/core.h>

#include "apps/monitor_table.hpp"
#include "apps/output_folder.hpp"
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

void Run::execute() {
  load();
  on_root([&] { prepare_output_folder(options_.output, case_.as_run); });
  try {
    solve();
  } catch (const Error& error) {
    if (error.fault() == Fault::system) throw;
    summary_.status = "failed";
    summary_.error = error.what();
    write_summary();
    throw;
  }
  summary_.status = "converged";
  write_summary();
  console_.results(summary_.readings, case_.references);
  console_.line(fmt::format("\nSolved in {:.2f} s and {} MiB. The results are in {}",
                            watch_.total(), summary_.peak_memory_bytes >> 20,
                            options_.output.string()));
}

void Run::load() {
  const auto scope = watch_.time("input");
  ranks_.share_errors([&] { case_ = load_case(options_.case_file, options_.overrides); });
  console_.line(fmt::format("{}: method {}, {} back end, {} rank(s) of {} thread(s)",
                            options_.case_file.string(), case_.method, Runtime::backend(),
                            ranks_.size(), Runtime::host_threads()));
  simulation_.emplace(std::move(case_.problem), ranks_, console_, watch_);
}

void Run::solve() {
  simulation_->solve();
  summary_.readings = simulation_->read_monitors();
  const std::string grid = simulation_->write_fields(options_.output, "solution");
  on_root([&] { write_vtk_series(options_.output / "solution.pvd", {{0, grid}}); });
  write_text("monitors.csv", csv_header(summary_.readings) + csv_row(0, summary_.readings));
}

void Run::write_summary() {
  summary_.method = case_.method;
  summary_.ranks = ranks_.size();
  summary_.statistics = simulation_->statistics();
  summary_.peak_memory_bytes = ranks_.sum(Runtime::peak_memory_bytes());
  write_text("summary.json", to_json(summary_, watch_));
}

void Run::on_root(const std::function<void()>& work) const {
  ranks_.share_errors([&] {
    if (ranks_.is_root()) work();
  });
}

void Run::write_text(const char* name, const std::string& text) const {
  on_root([&] { write_file(options_.output / name, [&](std::ostream& out) { out << text; }); });
}

}  // namespace osier
