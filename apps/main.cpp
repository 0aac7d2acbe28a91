#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <new>

#include "apps/run.hpp"
#include "apps/signals.hpp"
#include "apps/version.hpp"
#include "core/parallel/runtime.hpp"

namespace osier {
namespace {

constexpr int stopped_status = 4;

/// Runs a command and turns its failure into a message and an exit status.
int guarded(const Communicator& ranks, const std::function<int()>& command) {
  std::string cause;
  try {
    return command();
  } catch (const Error& error) {
    const char* const prefix = error.fault() == Fault::solver ? "the solver failed: " : "";
    if (ranks.is_root()) fmt::print(stderr, "osier: {}{}\n", prefix, error.what());
    return static_cast<int>(error.fault());
  } catch (const std::bad_alloc&) {
    cause = "out of memory.";
  } catch (const std::exception& error) {
    cause = error.what();
  }
  // The other ranks know nothing of this failure, and would wait for ever.
  fmt::print(stderr, "osier: {}\n", cause);
  if (ranks.size() > 1) MPI_Abort(ranks.handle(), static_cast<int>(Fault::system));
  return static_cast<int>(Fault::system);
}

int run_program(int argc, char** argv) {
  Stopwatch watch;
  catch_signals();
  const Runtime runtime;
  const Communicator ranks;

  CLI::App app("Osier solves fluid-structure interaction on Gmsh meshes.", "osier");
  app.set_version_flag("--version", build_description(),
                       "Print the version, back end and libraries");
  app.require_subcommand(1);
  RunOptions options;
  CLI::App* const run = app.add_subcommand("run", "Solve a case");
  run->add_option("case", options.case_file, "The case file (TOML)")->required();
  run->add_option("-o,--output", options.output, "Folder for the results; default results/NAME");
  run->add_option("--set", options.overrides, "Override or add a key, as in mesh.refine=3")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  run->add_flag("--overwrite", options.overwrite, "Discard the checkpoints in the output folder")
      ->excludes(run->add_flag("--restart", options.restart, "Continue from the last checkpoint"));
  run->add_flag("-q,--quiet", options.quiet, "Print nothing but errors");
  run->add_flag("-v,--verbose", options.verbose, "Print every time step and its Newton steps");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (ranks.is_root()) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : static_cast<int>(Fault::input);
  }

  // Outside the guard: a rank that fails alone must abort before it destroys what is collective.
  std::optional<Run> job;
  return guarded(ranks,
                 [&] { return job.emplace(options, ranks, watch).execute() ? 0 : stopped_status; });
}

}  // namespace
}  // namespace osier

int main(int argc, char** argv) {
  try {
    return osier::run_program(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "osier: could not start: %s\n", error.what());
    return static_cast<int>(osier::Fault::system);
  }
}
