#include <gmock/gmock.h>

#include "core/error.hpp"
#include "core/mesh/array_field.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/mesh/wall_growth.hpp"
#include "solvers/fsi/domain.hpp"
#include "solvers/fsi/vessel_axes.hpp"
#include "tests/support/problems.hpp"

namespace osier::test {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr double one_degree = M_PI / 180;

/// The unit cube as a tube of radius one along x.
Point straight_lumen(const Point& unit_place) {
  const double y = 2 * unit_place[1] - 1;
  const double z = 2 * unit_place[2] - 1;
  return {{4 * unit_place[0], y * std::sqrt(1 - z * z / 2), z * std::sqrt(1 - y * y / 2)}};
}

/// Takes the x axis to a circle of radius three about the z axis.
Point bent(const Point& X) {
  return {{(3 + X[1]) * std::sin(X[0] / 3), (3 + X[1]) * std::cos(X[0] / 3), X[2]}};
}

WallRequest wall_round_box(double thickness) {
  WallRequest request;
  request.from = {"bottom", "top", "back", "front"};
  request.regions = {"all"};
  request.thickness = [=](const Point&) { return thickness; };
  request.layers = 2;
  return request;
}

Problem problem_on(const MeshFile& file, Element element, const char* solid_group,
                   bool has_fluid = false) {
  Problem problem;
  problem.mesh = make_input_mesh(file, 1, element);
  problem.solids = {solid(solid_group, "neo-hookean", 1, 0.3)};
  if (!has_fluid) return problem;
  problem.fluid = fluid("all", 1, 1);
  problem.boundaries = {boundary("left", Boundary::Type::outflow),
                        boundary("right", Boundary::Type::outflow)};
  return problem;
}

template <class Visit>
void for_each_solid_point(const Domain& domain, const Visit& visit) {
  for (int cell = 0; cell < domain.mesh.cells(); ++cell) {
    if (domain.is_fluid(cell)) continue;
    for (const Shapes& shapes : domain.mesh.reference(cell).at_points)
      visit(cell, CellMap(domain.mesh, cell).value(shapes));
  }
}

/// The sine of the largest angle to the exact axes, which must be certain everywhere.
double error_of_axes(const Problem& problem, const PointFunction& radial,
                     const PointFunction& axial) {
  const Domain domain(problem);
  const VesselAxes axes(domain);
  double error = 0;
  double certainty = 1;
  for_each_solid_point(domain, [&](int cell, const Point& X) {
    const VesselAxes::Frame frame = axes.at(cell, X);
    error = std::max({error, norm(frame.radial - unit(radial(X))),
                      norm(cross(frame.axial, unit(axial(X)))),
                      norm(frame.circumferential - cross(frame.axial, frame.radial))});
    certainty = std::min(certainty, frame.certainty);
  });
  EXPECT_GT(certainty, 0.999);
  return error;
}

Point off_x_axis(const Point& X) { return {{0, X[1], X[2]}}; }
Point along_x_axis(const Point& /*X*/) { return {{1, 0, 0}}; }

TEST(VesselAxes, AreThoseOfAStraightTubeWithOrWithoutItsFluid) {
  MeshFile file = Box{3, 8, 0, straight_lumen}.file();
  grow_wall(file, wall_round_box(0.3));
  for (const bool has_fluid : {false, true}) {
    const Problem problem = problem_on(file, Element::linear, "wall", has_fluid);
    EXPECT_LT(error_of_axes(problem, off_x_axis, along_x_axis), one_degree);
  }
}

TEST(VesselAxes, DoNotTurnTowardSlantedEnds) {
  const auto slanted = [](const Point& unit_place) {
    const Point X = straight_lumen(unit_place);
    return X + Point{{0.5 * X[1] + 0.3 * unit_place[0] * X[2], 0, 0}};
  };
  MeshFile file = Box{3, 8, 0, slanted}.file();
  grow_wall(file, wall_round_box(0.3));
  const Problem problem = problem_on(file, Element::linear, "wall");
  // The ends are 27 and 30 degrees off square.
  EXPECT_LT(error_of_axes(problem, off_x_axis, along_x_axis), 3 * one_degree);
}

TEST(VesselAxes, AreThoseOfABentTube) {
  MeshFile file = Box{3, 8, 0, [](const Point& X) { return bent(straight_lumen(X)); }}.file();
  grow_wall(file, wall_round_box(0.2));
  const auto radial = [](const Point& X) { return X - 3.0 * unit(Point{{X[0], X[1], 0}}); };
  const auto axial = [](const Point& X) { return Point{{X[1], -X[0], 0}}; };
  // The faces at the ends are half a cell, or 4.8 degrees, off the exact direction there.
  EXPECT_LT(error_of_axes(problem_on(file, Element::linear, "wall"), radial, axial),
            4.8 * one_degree);
}

Point quarter_wall(const Point& X) {
  const double radius = 1 + 0.3 * X[1];
  return {{3 * X[0], radius * std::cos(M_PI / 2 * X[2]), radius * std::sin(M_PI / 2 * X[2])}};
}

TEST(VesselAxes, TellPlanesOfSymmetryFromEnds) {
  for (const Element element : {Element::split, Element::quadratic}) {
    const Problem problem = problem_on(Box{3, 6, 0, quarter_wall, 1, 3}.file(), element, "all");
    // Half of a face's 15 degrees.
    EXPECT_LT(error_of_axes(problem, off_x_axis, along_x_axis), 7.5 * one_degree);
  }
}

TEST(VesselAxes, TakeA2DMeshAsARingOrAsTurnedAboutItsAxis) {
  const auto arc = [](const Point& X) {
    return (1 + 0.3 * X[1]) * Point{{std::cos(X[0]), std::sin(X[0]), 0}};
  };
  const Problem ring = problem_on(Box{2, 10, 0, arc}.file(), Element::linear, "all");
  EXPECT_LT(error_of_axes(
                ring, [](const Point& X) { return X; },
                [](const Point&) {
                  return Point{{0, 0, 1}};
                }),
            0.05);

  const auto strip = [](const Point& X) { return X + Point{{0, 1, 0}}; };
  Problem tube = problem_on(Box{2, 2, 0, strip}.file(), Element::split, "all");
  tube.geometry = Geometry::axisymmetric;
  EXPECT_LT(error_of_axes(tube, off_x_axis, along_x_axis), 1e-12);
}

TEST(VesselAxes, RefuseASolidThatIsNoTube) {
  for (const int dim : {2, 3}) {
    const Problem alone = problem_on(Box{dim}.file(), Element::split, "all");
    const Problem wetted = layered_channel(Box{dim}, "neo-hookean", 0.3);
    for (const Problem* problem : {&alone, &wetted}) {
      EXPECT_THAT([&] { VesselAxes{Domain(*problem)}; },
                  ThrowsMessage<Error>(HasSubstr("\"fibres\"")));
    }
  }
}

TEST(VesselAxes, AreUncertainInABlindSac) {
  // The middle of one side of a square duct is drawn out into a finger.
  const auto fingered = [](const Point& X) {
    const double ring = 12 * std::max(std::abs(X[0] - 0.5), std::abs(X[2] - 0.5));
    const double lift = X[1] == 1 ? std::clamp(4 - ring, 0.0, 3.0) : 0;
    return Point{{4 * X[0], 2 * X[1] - 1 + lift, 2 * X[2] - 1}};
  };
  MeshFile file = Box{3, 12, 0, fingered, 0, 3}.file();
  grow_wall(file, wall_round_box(0.1));
  const Problem problem = problem_on(file, Element::linear, "wall", true);
  const Domain domain(problem);
  const VesselAxes axes(domain);
  double at_tip = 0;
  double opposite = 1;
  for_each_solid_point(domain, [&](int cell, const Point& X) {
    if (X[1] > 3.9) at_tip = std::max(at_tip, axes.at(cell, X).certainty);
    if (X[1] < 0) opposite = std::min(opposite, axes.at(cell, X).certainty);
  });
  EXPECT_LT(at_tip, 0.1);
  EXPECT_EQ(opposite, 1);
}

MeshArray point_array(const MeshFile& file, const std::function<double(const Point&)>& value) {
  MeshArray array{"a", false, 1, {}};
  for (const Point& point : file.points) array.values.push_back(value(point));
  return array;
}

TEST(ArrayField, ReproducesALinearFunctionOnEveryShape) {
  const auto exact = [](const Point& X) { return 1 + 2 * X[0] - 3 * X[1] + X[2]; };
  for (const char* name : native_cells) {
    const Box box = native_box(Element::linear, name, 2, 0.2);
    const MeshFile file = box.file();
    const ArrayField field(file, point_array(file, exact), {2});
    const Mesh mesh = box.mesh().mesh;
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      for (const auto* list : {&mesh.reference(cell).at_points, &mesh.reference(cell).at_nodes}) {
        for (const Shapes& shapes : *list) {
          const Point X = CellMap(mesh, cell).value(shapes);
          ASSERT_NEAR(field.at(2.0 * X, 0), exact(X), 1e-8) << name;
        }
      }
    }
  }
}

TEST(ArrayField, HasValuesUpToTheBorderOfItsCellsAndJustBeyondSnappedFaces) {
  const MeshFile file = Box{2, 4}.file();
  const MeshArray array = point_array(file, [](const Point& X) { return X[1] > 0.5 ? NAN : X[0]; });
  const ArrayField field(file, array, {});
  EXPECT_NEAR(field.at({{0.3, 0.5, 0}}, 0), 0.3, 1e-12);
  EXPECT_TRUE(std::isnan(field.at({{0.3, 0.51, 0}}, 0)));
  EXPECT_NEAR(ArrayField(file, array, {1, false, true}).at({{0.3, -0.04, 0}}, 0), 0.3, 1e-12);
}

TEST(WallGrowth, CarriesTheValuesOfTheSurfaceOutward) {
  MeshFile file = Box{2, 4}.file();
  MeshArray on_faces{"b", true, 1, {}};
  for (const ElementBlock& block : file.blocks) {
    for (size_t i = 0; i < block.tags.size(); ++i) {
      const Point middle =
          0.5 * (file.points[block.element(i)[0]] + file.points[block.element(i)[1]]);
      on_faces.values.push_back(block.type->dim == 1 ? middle[0] : NAN);
    }
  }
  file.arrays = {point_array(file, [](const Point& X) { return X[0] + X[1]; }), on_faces};
  WallRequest request = wall_round_box(0.5);
  request.from = {"top"};
  grow_wall(file, request);
  EXPECT_NEAR(ArrayField(file, file.arrays[0], {}).at({{0.3, 1.4, 0}}, 0), 1.3, 1e-12);
  EXPECT_EQ(ArrayField(file, file.arrays[1], {}).at({{0.3, 1.4, 0}}, 0), 0.375);
}

}  // namespace
}  // namespace osier::test
