#include <benchmark/benchmark.h>

#include <CLI/CLI.hpp>
#include <cstdio>

#include "core/parallel/runtime.hpp"
#include "perf/kernels/suite.hpp"

namespace {

class SilentReporter final : public benchmark::BenchmarkReporter {
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

int run_benchmarks(int argc, char** argv) {
  std::array<int, 2> refine{5, 3};
  CLI::App app("Times Osier's kernels. It also takes Google Benchmark's --benchmark_* options.");
  app.add_option("--refine-2d", refine[0])->check(CLI::Range(1, 8))->capture_default_str();
  app.add_option("--refine-3d", refine[1])->check(CLI::Range(1, 5))->capture_default_str();
  app.allow_extras();
  CLI11_PARSE(app, argc, argv);
  std::vector<std::string> extras = app.remaining();
  std::vector<char*> rest{argv[0]};
  for (std::string& word : extras) rest.push_back(word.data());
  int count = static_cast<int>(rest.size());
  benchmark::Initialize(&count, rest.data());
  if (benchmark::ReportUnrecognizedArguments(count, rest.data())) return 2;

  const osier::Runtime runtime;
  const osier::Communicator ranks;
  osier::Suite suite(ranks);
  for (const int dim : {2, 3}) {
    osier::add_operators(suite, dim, refine[dim - 2]);
    if (ranks.size() > 1) osier::add_halos(suite, dim, refine[dim - 2]);
    // A level lower the matrix is still far beyond any cache, and fits in memory.
    osier::add_spmv(suite, dim, refine[dim - 2] - 1);
  }
  SilentReporter silent;
  const size_t found = benchmark::RunSpecifiedBenchmarks(ranks.is_root() ? nullptr : &silent);
  return found > 0 ? 0 : 2;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run_benchmarks(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "osier_bench: %s\n", error.what());
    return 1;
  }
}
