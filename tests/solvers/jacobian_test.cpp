#include <gtest/gtest.h>

#include "solvers/lumped/network.hpp"
#include "solvers/multigrid/lumped_correction.hpp"
#include "solvers/published/direct_method.hpp"
#include "tests/support/problems.hpp"

namespace osier::test {
namespace {

class Jacobian
    : public testing::TestWithParam<std::tuple<Box, std::string, double, bool, Geometry>> {
 protected:
  static Problem problem() {
    const auto& [box, model, poisson_ratio, in_time, geometry] = GetParam();
    Problem problem = layered_channel(box, model, poisson_ratio);
    problem.geometry = geometry;
    if (geometry == Geometry::axisymmetric) {
      problem.boundaries[2].type = Boundary::Type::slip;
      problem.boundaries[0].displacement = {[](const Point&, double) { return 0.0; }, nullptr};
    }
    if (!in_time) return problem;
    problem.time = TimeSettings{1, 0.1};
    problem.mesh_motion = {true, MeshMotionSettings::Stiffening::distance};
    problem.fluid->density = 40;
    problem.fluid->stabilized = true;
    problem.fluid->thinning = {0.1, 0.7, 0.4, 1.5};
    Boundary& outlet = problem.boundaries[1];
    Network beyond = network_of(Windkessel{3, 0.1, 5});
    beyond.branches[0].stenosis = 2;
    beyond.branches[1].valve = {20, 0.5};
    outlet.outlet = std::make_shared<Network>(beyond);
    outlet.backflow = 0.5;
    outlet.spring = [](const Point& at, double) { return 30 + at[1]; };
    outlet.damper = [](const Point&, double) { return 2.0; };
    return problem;
  }

  void SetUp() override {
    if (!std::get<3>(GetParam())) return;
    system.set_stage({0.07, 0.1, 0.7, 15, {rough_state(3), {0.4}}, rough_state(4), {}, {}});
  }

  Vector residual_at(double step) {
    const Vector shifted = clone("shifted", state);
    add(shifted, step, direction);
    system.set_state(shifted);
    Vector residual = level.make_vector("residual");
    system.residual(residual);
    return residual;
  }

  /// Compares each kind of row on its own, since their sizes differ.
  void expect_equal_rows(const Vector& a, const Vector& b, double tolerance) const {
    const Space& space = level.space;
    EXPECT_LT(relative_difference(space.velocity(a), space.velocity(b)), tolerance);
    EXPECT_LT(relative_difference(space.pressure(a), space.pressure(b)), tolerance);
    EXPECT_LT(relative_difference(space.displacement(a), space.displacement(b)), tolerance);
  }

  Vector rough_state(unsigned seed) const {
    Vector x = random_vector(level.size(), 1, seed);
    assign(level.space.displacement(x), 0.01, level.space.displacement(x));
    return x;
  }

  Rig rig{problem()};
  const Level& level = rig.finest();
  CoupledSystem system{level};
  Vector state = rough_state(1);
  Vector direction = random_vector(level.size(), 1, 2);
};

INSTANTIATE_TEST_SUITE_P(EveryMaterial, Jacobian,
                         testing::Combine(testing::Values(Box{2, 6, 0.2}, Box{3, 2, 0.2}),
                                          testing::ValuesIn(solid_models()),
                                          testing::Values(0.3, 0.5), testing::Bool(),
                                          testing::Values(Geometry::plane_strain)));

std::vector<Box> native_boxes() {
  std::vector<Box> boxes{native_box(Element::linear, "pyramids", 2, 0.2)};
  for (const Element element : {Element::linear, Element::quadratic}) {
    for (const char* cells : {"mixed_2d", "tetrahedra", "mixed_3d"})
      boxes.push_back(native_box(element, cells, element == Element::linear ? 4 : 2, 0.2));
  }
  return boxes;
}

INSTANTIATE_TEST_SUITE_P(NativeElements, Jacobian,
                         testing::Combine(testing::ValuesIn(native_boxes()),
                                          testing::Values("neo-hookean"),
                                          testing::Values(0.3, 0.48, 0.5), testing::Bool(),
                                          testing::Values(Geometry::plane_strain)));

INSTANTIATE_TEST_SUITE_P(
    OtherGeometries, Jacobian,
    testing::Combine(testing::Values(Box{2, 4, 0.2},
                                     native_box(Element::linear, "mixed_2d", 4, 0.2),
                                     native_box(Element::quadratic, "mixed_2d", 2, 0.2)),
                     testing::Values("mooney-rivlin"), testing::Values(0.3, 0.495, 0.5),
                     testing::Bool(),
                     testing::Values(Geometry::plane_stress, Geometry::axisymmetric)));

INSTANTIATE_TEST_SUITE_P(
    GeneralSolid, Jacobian,
    testing::Combine(
        testing::Values(Box{2, 4, 0.2}, native_box(Element::linear, "mixed_2d", 4, 0.2)),
        testing::Values("holzapfel-gasser-ogden"), testing::Values(0.3, 0.5), testing::Values(true),
        testing::Values(Geometry::plane_strain, Geometry::plane_stress, Geometry::axisymmetric)));

TEST_P(Jacobian, EqualsFiniteDifferencesOfTheResidual) {
  constexpr double step = 1e-6;
  const Vector difference = residual_at(step);
  combine(0.5 / step, difference, -0.5 / step, residual_at(-step));
  system.set_state(state);
  const Vector product = level.make_vector("product");
  system.apply_jacobian(direction, product);
  expect_equal_rows(product, difference, 1e-7);
}

TEST_P(Jacobian, IsInvertedByTheDirectMethod) {
  if (library_versions().count("MUMPS") == 0) GTEST_SKIP() << "built without MUMPS";
  const Vector residual = residual_at(0);
  LumpedCorrection direct(std::make_unique<DirectMethod>());
  direct.attach(system);
  direct.update();
  const Vector step = level.make_vector("step");
  direct.apply(clone("copy", residual), step);
  const Vector product = level.make_vector("product");
  system.apply_jacobian(step, product);
  expect_equal_rows(product, residual, 1e-8);
}

TEST(PrestressedJacobian, EqualsFiniteDifferencesWhetherThePrestrainIsGivenOrSought) {
  for (const Box& box : {Box{3, 2, 0.2}, native_box(Element::linear, "mixed_3d", 2, 0.2)}) {
    for (const bool is_sought : {false, true}) {
      Problem problem = layered_channel(box, "holzapfel-gasser-ogden", 0.495);
      problem.boundaries[1].spring = [](const Point&, double) { return 30.0; };
      problem.initial.prestress = true;
      problem.seeks_prestrain = is_sought;
      const Rig rig(problem);
      Level& level = *rig.simulation.parts().levels.back();
      if (!is_sought) level.set_prestrain(random_vector(level.size(), 0.01, 3));
      CoupledSystem system(level);
      const Vector direction = random_vector(level.size(), 1, 2);
      const auto residual_at = [&](double step) {
        const Vector state = random_vector(level.size(), 0.01, 1);
        add(state, step, direction);
        system.set_state(state);
        Vector residual = level.make_vector("residual");
        system.residual(residual);
        return residual;
      };
      const Vector difference = residual_at(1e-7);
      combine(5e6, difference, -5e6, residual_at(-1e-7));
      residual_at(0);
      const Vector product = level.make_vector("product");
      system.apply_jacobian(direction, product);
      const Space& space = level.space;
      EXPECT_LT(relative_difference(space.velocity(product), space.velocity(difference)), 1e-7);
      EXPECT_LT(relative_difference(space.pressure(product), space.pressure(difference)), 1e-7);
    }
  }
}

}  // namespace
}  // namespace osier::test
