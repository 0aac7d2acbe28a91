#include <gtest/gtest.h>

#include "tests/support/problems.hpp"

namespace osier::test {
namespace {

using Type = Boundary::Type;

/// The displacement and velocity at a point, and the force on the interface.
std::vector<Point> answers(Problem problem, const Point& probe) {
  problem.refine = 1;
  problem.solver.tolerance = 1e-10;
  problem.monitors = {{"", "probe", Monitor::Kind::point, probe, {}},
                      {"", "layer", Monitor::Kind::force, {}, {"interface"}}};
  Rig rig(std::move(problem));
  rig.simulation.solve();
  std::vector<Point> vectors;
  for (const Reading& reading : rig.simulation.read_monitors()) {
    if (reading.values.size() == 1) continue;
    std::copy(reading.values.begin(), reading.values.end(), vectors.emplace_back().entries);
  }
  return vectors;
}

void expect_same(const std::vector<Point>& a, const std::vector<Point>& b, const Matrix& turn) {
  ASSERT_EQ(a.size(), 3);
  for (size_t i = 0; i < a.size(); ++i) {
    EXPECT_GT(norm(a[i]), 1e-4);
    EXPECT_LT(norm(turn * a[i] - b[i]), 1e-8 * norm(a[i])) << i;
  }
}

const Matrix identity = plus_identity(Matrix{}, 1.0);

Point probe(int dim) { return {{0.4, 0.6, dim == 3 ? 0.3 : 0}}; }

/// Pressure-driven flow over a soft layer, under a symmetry plane.
Problem half_channel(const Box& box) {
  Problem problem;
  problem.mesh = box.mesh();
  problem.fluid = fluid("upper", 2, 0.5);
  problem.solids = {solid("lower", "neo-hookean", 20, 0.5)};
  problem.boundaries = {boundary("left"), boundary("right", Type::outflow),
                        boundary("bottom", Type::wall), boundary("top", Type::slip)};
  problem.boundaries[0].pressure = [](const Point&, double) { return 1.0; };
  if (box.dim == 3) {
    problem.boundaries.push_back(boundary("back", Type::slip));
    problem.boundaries.push_back(boundary("front", Type::slip));
  }
  return problem;
}

class TheAnswer : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Dimensions, TheAnswer, testing::Values(2, 3));

TEST_P(TheAnswer, IgnoresHowCellsAreNumberedAndTurned) {
  const int dim = GetParam();
  const auto solve = [&](unsigned seed) {
    const Box box{dim, dim == 2 ? 6 : 2, 0.2, nullptr, seed};
    return answers(layered_channel(box, "st-venant-kirchhoff", 0.4), probe(dim));
  };
  const auto plain = solve(0);
  for (unsigned seed = 1; seed <= 3; ++seed) expect_same(plain, solve(seed), identity);
}

TEST_P(TheAnswer, IgnoresHowSplitElementsAreNumbered) {
  const int dim = GetParam();
  const auto solve = [&](unsigned seed) {
    const Box box{dim, 2, 0.1, nullptr, seed, 2, true};
    return answers(layered_channel(box, "st-venant-kirchhoff", 0.4), probe(dim));
  };
  expect_same(solve(0), solve(1), identity);
}

TEST_P(TheAnswer, TurnsWithTheMeshAndItsSlipPlanes) {
  const int dim = GetParam();
  const Matrix about_z{{{{0.8, -0.6, 0}}, {{0.6, 0.8, 0}}, {{0, 0, 1}}}};
  const Matrix about_x{{{{1, 0, 0}}, {{0, 0.28, -0.96}}, {{0, 0.96, 0.28}}}};
  const Matrix turn = dim == 2 ? about_z : about_x * about_z;
  Box box{dim, dim == 2 ? 4 : 2, 0.2};
  const auto upright = answers(half_channel(box), probe(dim));
  box.map = [&](const Point& X) { return turn * X; };
  expect_same(upright, answers(half_channel(box), turn * probe(dim)), turn);
}

TEST_P(TheAnswer, IsTheDirectMethods) {
  if (library_versions().count("MUMPS") == 0) GTEST_SKIP() << "built without MUMPS";
  const int dim = GetParam();
  Problem problem = layered_channel({dim, 2, 0.2}, "mooney-rivlin", 0.5);
  const auto by_multigrid = answers(problem, probe(dim));
  problem.solver.method = SolverSettings::Method::direct;
  expect_same(by_multigrid, answers(problem, probe(dim)), identity);
}

TEST(ASlabBetweenSlipPlanes, IsInPlaneStrain) {
  expect_same(answers(half_channel({2, 2}), probe(2)), answers(half_channel({3, 2}), probe(3)),
              identity);
}

}  // namespace
}  // namespace osier::test
