// Steps through a case, and prints its monitors:  stepping CASE.toml [KEY VALUE]...

#include <cstdio>
#include <osier/osier.hpp>

int main(int argc, char** argv) {
  if (argc % 2 != 0) {
    std::fputs("usage: stepping CASE.toml [KEY VALUE]...\n", stderr);
    return 2;
  }
  try {
    const osier::Environment environment;
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    osier::Input input = osier::Input::from_file(argv[1]);
    for (int i = 2; i < argc; i += 2) input.set(argv[i], argv[i + 1]);
    osier::Solver solver(environment, input, MPI_COMM_WORLD);
    while (!solver.finished()) {
      solver.step();
      for (const auto& [name, value] : solver.monitors()) {
        if (rank == 0) std::printf("%g %s %.10g\n", solver.time(), name.c_str(), value);
      }
    }
  } catch (const osier::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return static_cast<int>(error.fault());
  }
}
