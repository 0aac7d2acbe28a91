#include "core/io/gmsh.hpp"

#include <gmock/gmock.h>

#include "core/error.hpp"
#include "core/mesh/cell_map.hpp"
#include "core/mesh/input_mesh.hpp"

namespace osier {
namespace {

using testing::HasSubstr;

// Two unit squares side by side, the second one clockwise, with sparse node numbers.
const std::string version_2 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 5 "left wall"
2 5 "plate"
$EndPhysicalNames
$Nodes
6
10 0 0 0
20 1 0 0
30 2 0 0
40 0 1 0
50 1 1 0
60 2 1 0
$EndNodes
$Elements
4
1 1 2 5 1 10 40
2 3 2 5 1 10 20 50 40
3 3 2 5 1 20 50 60 30
4 3 2 9 1 20 50 60 30
$EndElements
)";

const std::string version_4 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
2
1 5 "left wall"
2 5 "plate"
$EndPhysicalNames
$Entities
0 1 2 0
1 0 0 0 0 1 0 1 -5 0
1 0 0 0 1 1 0 1 5 0
2 1 0 0 2 1 0 2 5 9 0
$EndEntities
$Nodes
1 6 10 60
2 1 0 6
10 20 30 40 50 60
0 0 0  1 0 0  2 0 0  0 1 0  1 1 0  2 1 0
$EndNodes
$Elements
3 3 1 3
1 1 1 1
1 10 40
2 1 3 1
2 10 20 50 40
2 2 3 1
3 20 50 60 30
$EndElements
)";

InputMesh read(const std::string& text) { return make_input_mesh(parse_gmsh(text, "two.msh")); }

std::string complaint(std::string text, const std::string& from, const std::string& to) {
  try {
    read(text.replace(text.find(from), from.size(), to));
  } catch (const Error& error) {
    EXPECT_EQ(error.fault(), Fault::input);
    return error.what();
  }
  return "accepted";
}

class BothVersions : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Gmsh, BothVersions, testing::Values(version_2, version_4));

TEST_P(BothVersions, GiveRightHandedQuadraticCells) {
  const Mesh mesh = read(GetParam()).mesh;
  ASSERT_EQ(mesh.cells(), 2);
  EXPECT_EQ(mesh.nodes(), 15);
  EXPECT_NEAR(CellMap(mesh, 0).volume(), 1, 1e-14);
  EXPECT_NEAR(CellMap(mesh, 1).volume(), 1, 1e-14);
}

TEST_P(BothVersions, KeepNamedUnnamedAndOverlappingGroups) {
  const InputMesh input = read(GetParam());
  ASSERT_EQ(input.regions.size(), 2);
  EXPECT_EQ(input.regions[0].name, "plate");
  EXPECT_THAT(input.regions[0].members, testing::ElementsAre(0, 1));
  EXPECT_EQ(input.regions[1].name, "9");
  EXPECT_THAT(input.regions[1].members, testing::ElementsAre(1));
  ASSERT_EQ(input.boundaries.size(), 1);
  EXPECT_EQ(input.boundaries[0].name, "left wall");
  EXPECT_EQ(norm(input.mesh.points[input.boundaries[0].members.at(0)] - Point{{0, 0.5, 0}}), 0);
}

TEST(Gmsh, NamesTheLineAndTheCause) {
  EXPECT_THAT(complaint(version_2, "20 1 0 0", "20 1 O 0"),
              HasSubstr("two.msh:12: expected a number, found \"O\""));
  EXPECT_THAT(complaint(version_2, "50 40\n", "50 41\n"),
              HasSubstr("two.msh:21: element 2 uses node 41"));
  EXPECT_THAT(complaint(version_2, "$Nodes\n6", "$Nodes\n2000000000"), HasSubstr("limit is"));
  EXPECT_THAT(complaint(version_2, "$Nodes\n6", "$Nodes\n900000000"), HasSubstr("too short"));
  EXPECT_THAT(complaint(version_2, "2.2 0", "3.0 0"), HasSubstr("cannot read version"));
}

TEST(Gmsh, NamesOtherFormats) {
  for (const auto& [opening, name] : {std::pair("(0 \"Grid\")", "Fluent"),
                                      {"MESH dimension 2", "GiD"},
                                      {"121 200 40", "FreeFEM"},
                                      {"Point(1) = {0, 0, 0};", "Gmsh geometry"},
                                      {"version https://git-lfs", "Git LFS"},
                                      {"", "empty"}}) {
    EXPECT_THAT(complaint(version_2, version_2, opening), HasSubstr(name));
  }
}

TEST(Gmsh, RefusesCellsThatCannotBeUsed) {
  EXPECT_THAT(complaint(version_2, "10 20 50 40", "10 20 40 50"), HasSubstr("element 2 at"));
  EXPECT_THAT(complaint(version_2, "10 20 50 40", "10 20 50 50"), HasSubstr("vertex twice"));
  EXPECT_THAT(complaint(version_2, "60 2 1 0", "60 2 1 1"), HasSubstr("off the plane"));
}

}  // namespace
}  // namespace osier
