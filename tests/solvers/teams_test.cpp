// The kernels of a GPU, on the CPU's threads, against those that a CPU uses.

#include <gtest/gtest.h>

#include "kernels/patch/patch_factors.hpp"
#include "kernels/tensor_cell/condensed_kernels.hpp"
#include "kernels/tensor_cell/mesh_motion_kernels.hpp"
#include "solvers/multigrid/patch_selection.hpp"
#include "tests/support/problems.hpp"

namespace osier::test {
namespace {

using Results = std::map<std::string, Vector>;

/// Runs every kernel once, on rough data that are the same for either kind of team.
class KernelRun {
 public:
  explicit KernelRun(Problem problem) : rig_(std::move(problem)) {
    if (level_.domain.problem.time) {
      system_.set_stage({0.07, 0.1, 0.7, 15, {state(3), {}}, state(4), {}, {}});
    }
    system_.set_state(state(1));
    run_exact_kernels();
    run_flow_kernels();
    run_mesh_kernels();
    run_transfers();
  }

  Results results;

 private:
  Vector state(unsigned seed) const {
    Vector x = random_vector(level_.size(), 1, seed);
    assign(level_.space.displacement(x), 1e-3, level_.space.displacement(x));
    return x;
  }

  template <class T>
  Array<T> rough(const Level& level, Fields fields) const {
    auto x = uninitialized<T>("rough", level.space.layout().size(fields));
    assign(x, 1, random_vector(length(x), 1, 2));
    return x;
  }

  /// Lets `work` add into a zero vector, and keeps each of its fields.
  template <class T, class Work>
  void keep(const std::string& name, const Level& level, Fields fields, const Work& work) {
    const auto y = zeros<T>("result", level.space.layout().size(fields));
    work(y);
    const Vector wide = uninitialized<double>("result", y.size());
    assign(wide, 1, y);
    results[name] = level.space.velocity(wide);
    if (fields != Fields::nodal) results[name + ", pressure"] = level.space.pressure(wide);
    if (fields == Fields::coupled) results[name + ", mesh"] = level.space.displacement(wide);
  }

  void run_exact_kernels() {
    const Vector x = rough<double>(level_, Fields::coupled);
    keep<double>("exact residual", level_, Fields::coupled, [&](auto y) { system_.residual(y); });
    keep<double>("exact Jacobian", level_, Fields::coupled,
                 [&](auto y) { system_.apply_jacobian(x, y); });
  }

  void run_patches(const std::string& name, Fields fields, const Lists& lines,
                   const PatchFactors::CellMatrices& matrices) {
    PatchFactors patches({level_.space, level_.tensor_cells().cycle_batches,
                          level_.domain.materials, lines,
                          fields == Fields::flow ? PatchMatrix::flow : PatchMatrix::scalar});
    ASSERT_EQ(patches.build(matrices), -1);
    const auto x = rough<CycleReal>(level_, fields);
    keep<CycleReal>("patches of the " + name, level_, fields,
                    [&](auto y) { patches.add_product(Part::border, 0.5, x, y); });
  }

  void run_flow_kernels() {
    CondensedKernels kernels(level_.tensor_cells().cycle_batches, level_.boundary.supports());
    kernels.linearize(system_.equations(), 0.1);
    const auto x = rough<CycleReal>(level_, Fields::flow);
    keep<CycleReal>("flow operator", level_, Fields::flow,
                    [&](auto y) { kernels.add_product(Part::border, 0.5, x, y); });
    run_patches("flow", Fields::flow, select_patches(level_), [&](auto& which, auto& out) {
      kernels.matrices(0.5, level_.boundary.momentum_rows, which, out);
    });
  }

  void run_mesh_kernels() {
    const MeshMotionKernels kernels(level_.tensor_cells().cycle_batches, level_.mesh_motion,
                                    level_.mesh_stiffness_roots);
    const auto x = rough<CycleReal>(level_, Fields::nodal);
    keep<CycleReal>("mesh operator", level_, Fields::nodal,
                    [&](auto y) { kernels.add_product(Part::border, x, y); });
    const Lists lines = select_patches(level_);
    Lists in_fluid;
    for (int i = 0; i < lines.size(); ++i) {
      if (level_.material(*lines[i].begin()).is_fluid()) in_fluid.append(lines[i]);
    }
    run_patches("mesh", Fields::nodal, in_fluid, [&](auto& which, auto& out) {
      kernels.scalar_matrices(level_.boundary.mesh_motion_rows, which, out);
    });
  }

  void run_transfers() {
    const Transfer& transfer = level_.transfer.value();
    const Level& coarse = *level_.coarser;
    keep<double>("exact prolongation", level_, Fields::coupled, [&](auto y) {
      transfer.add_prolonged(Fields::coupled, rough<double>(coarse, Fields::coupled), y);
    });
    keep<double>("exact injection", coarse, Fields::coupled, [&](auto y) {
      transfer.inject(Fields::coupled, y, rough<double>(level_, Fields::coupled));
    });
    keep<CycleReal>("restriction", coarse, Fields::flow, [&](auto y) {
      transfer.restrict_to(Fields::flow, y, rough<CycleReal>(level_, Fields::flow));
    });
  }

  Rig rig_;
  const Level& level_ = rig_.finest();
  CoupledSystem system_{level_};
};

class Teams : public testing::TestWithParam<std::tuple<int, std::string, bool>> {
 protected:
  void TearDown() override { use_teams(before_); }

  static Results results(bool in_teams) {
    const auto& [dim, model, in_time] = GetParam();
    // Flat cells, which form lines of unequal length.
    const auto flatten = [](const Point& X) {
      return Point{{X[0], X[1] * (0.4 + X[0] / 3), X[2]}};
    };
    Problem problem =
        layered_channel({dim, dim == 2 ? 6 : 2, 0.1, flatten, 5}, model, in_time ? 0.5 : 0.3);
    problem.refine = 1;
    if (in_time) {
      problem.time = TimeSettings{1, 0.1};
      problem.mesh_motion = {true, MeshMotionSettings::Stiffening::distance};
      problem.fluid->stabilized = true;
      problem.fluid->thinning = {0.1, 0.7, 0.4, 1.5};
      problem.boundaries[1].spring = [](const Point&, double) { return 30.0; };
    }
    use_teams(in_teams);
    return KernelRun(std::move(problem)).results;
  }

 private:
  bool before_ = uses_teams();
};

INSTANTIATE_TEST_SUITE_P(EveryMaterial, Teams,
                         testing::Combine(testing::Values(2, 3), testing::ValuesIn(solid_models()),
                                          testing::Bool()));

INSTANTIATE_TEST_SUITE_P(GeneralSolid, Teams,
                         testing::Combine(testing::Values(2, 3),
                                          testing::Values("holzapfel-gasser-ogden"),
                                          testing::Values(true)));

TEST_P(Teams, AgreeWithLoneThreadsToRounding) {
  if (!runs_on_host || concurrency() < 2) GTEST_SKIP() << "needs two threads of a CPU";
  const Results expected = results(false);
  const Results found = results(true);
  ASSERT_EQ(found.size(), expected.size());
  for (const auto& [name, values] : expected) {
    // The factors have eight bits, of which the last may round either way.
    const double rounding = name.find("exact") == 0     ? 1e-13
                            : name.find("patches") == 0 ? 4e-3
                                                        : 1e-5;
    EXPECT_LT(relative_difference(found.at(name), values), rounding) << name;
  }
}

}  // namespace
}  // namespace osier::test
