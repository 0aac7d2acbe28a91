#include <fmt/core.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <fstream>

#include "core/error.hpp"
#include "core/io/mesh_formats.hpp"

// Abaqus, XDMF and DOLFIN's XML. tests/program/test_formats.py has the binary formats.

namespace osier {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

struct GroupSummary {
  int count = 0;
  Point centres{};
};

class TextFormats : public testing::Test {
 protected:
  TextFormats() { fs::create_directories(folder_); }
  ~TextFormats() override { fs::remove_all(folder_); }

  fs::path write(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name) << text;
    return folder_ / name;
  }

  MeshFile read(const std::string& text) const { return read_mesh_part(write("mesh", text)); }

  std::string complaint(std::string text, const std::string& old, const std::string& bad) const {
    try {
      read(text.replace(text.find(old), old.size(), bad));
    } catch (const Error& error) {
      EXPECT_EQ(error.fault(), Fault::input);
      return error.what();
    }
    return "no complaint";
  }

 private:
  fs::path folder_ = fs::temp_directory_path() / fmt::format("osier-formats-{}", getpid());
};

/// By name or number: "COUNT at X Y Z", with the mean of the elements' nodes.
std::map<std::string, std::string> groups_in(const MeshFile& file, int dim) {
  std::map<int, GroupSummary> sums;
  for (const ElementBlock& block : file.blocks) {
    for (const int group : block.type->dim == dim ? block.groups : std::vector<int>()) {
      sums[group].count += static_cast<int>(block.tags.size());
      for (const int node : block.nodes)
        sums[group].centres += (1.0 / block.type->nodes) * file.points[node];
    }
  }
  std::map<std::string, std::string> groups;
  for (const auto& [number, sum] : sums) {
    const auto name = file.group_names.find({dim, number});
    std::string& text =
        groups[name == file.group_names.end() ? std::to_string(number) : name->second];
    text = fmt::format("{} at", sum.count);
    for (const double x : sum.centres.entries)
      text += fmt::format(" {:.2g}", std::abs(x) < 1e-12 ? 0 : x / sum.count);
  }
  return groups;
}

const std::string abaqus_cube = R"(*Node, nset=all
1, 0., 0., 0.
2, 1.D0
3, 1., 1.,
4, , 1., 0.
** Labels may have gaps.
50, 0, 0, 1
60, 1, 0, 1
70, 1, 1, 1
80, 0, 1, 1
*ELEMENT,
  TYPE=c3d8r, ELSET=Cube,
7, 1, 2, 3, 4,
50, 60, 70, 80
)";

TEST_F(TextFormats, AbaqusSidesAreThoseOfTheManual) {
  const auto sides = [&](const char* type, const char* nodes, int count) {
    std::string text = abaqus_cube + fmt::format("*element, type={}\n9, {}\n", type, nodes);
    for (int k = 1; k <= count; ++k) text += fmt::format("*surface, name={0}\n9, S{0}\n", k);
    std::vector<std::string> places;
    for (const auto& entry : groups_in(read(text), 2)) places.push_back(entry.second.substr(5));
    return places;
  };
  EXPECT_THAT(
      sides("C3D8", "1, 2, 3, 4, 50, 60, 70, 80", 6),
      ElementsAre("0.5 0.5 0", "0.5 0.5 1", "0.5 0 0.5", "1 0.5 0.5", "0.5 1 0.5", "0 0.5 0.5"));
  EXPECT_THAT(sides("C3D4H", "1, 2, 4, 50", 4),
              ElementsAre("0.33 0.33 0", "0.33 0 0.33", "0.33 0.33 0.33", "0 0.33 0.33"));
  EXPECT_THAT(sides("DC3D6", "1, 2, 4, 50, 60, 80", 5),
              ElementsAre("0.33 0.33 0", "0.33 0.33 1", "0.5 0 0.5", "0.5 0.5 0.5", "0 0.5 0.5"));
}

TEST_F(TextFormats, AbaqusSetsNestAndNodeSetsBecomeFaces) {
  write("sets.inp", "*NSET, NSET=Top, GENERATE\n50, 2000000000, 10\n*nset, nset=front\n1, 2\n");
  const MeshFile file = read(abaqus_cube + R"(*INCLUDE, INPUT=sets.inp
50, 60
*Nset, nset="front, top"
FRONT, top
*Surface, name=skin
cube
*Element, type=SPRINGA, elset=springs
8, 1, 2
*Step
*Include, input=loads.inp
)");
  EXPECT_THAT(groups_in(file, 3), ElementsAre(Pair("Cube", "1 at 0.5 0.5 0.5")));
  EXPECT_THAT(
      groups_in(file, 2),
      ElementsAre(Pair("Top", "1 at 0.5 0.5 1"), Pair("front", "1 at 0.5 0 0.5"),
                  Pair("front, top", "2 at 0.5 0.25 0.75"), Pair("skin", "6 at 0.5 0.5 0.5")));
  EXPECT_THAT(file.notices, ElementsAre(HasSubstr("SPRINGA")));
}

TEST_F(TextFormats, AbaqusInstancesAreShiftedAndThenTurned) {
  const MeshFile file = read("*Part, name=P\n" + abaqus_cube + R"(*End Part
*Assembly
*Instance, name=A, part=P
*End Instance
*Instance, name=B, part=p
2, 0, 0
1, 0, 0, 1, 0, 5, 90
*End Instance
*Elset, elset=_lid, internal, instance=B
7
*Surface, type=ELEMENT, name=lids
_lid, S2
A.Cube, S2
*End Assembly
)");
  EXPECT_THAT(groups_in(file, 3),
              ElementsAre(Pair("A.Cube", "1 at 0.5 0.5 0.5"), Pair("B.Cube", "1 at 0.5 1.5 0.5")));
  EXPECT_THAT(groups_in(file, 2), testing::Contains(Pair("lids", "2 at 0.5 1 1")));
}

TEST_F(TextFormats, AbaqusPlaneElementsHaveEdges) {
  const MeshFile file = read(R"(*NODE
1, 0, 0
2, 2, 0
3, 0, 2
4, 1, 0
5, 1, 1
6, 0, 1
*ELEMENT, TYPE=CPE6MH, ELSET=plate
1, 1, 2, 3, 4, 5, 6
*ELEMENT, TYPE=T2D3, ELSET=left
2, 3, 6, 1
*SURFACE, NAME=slope
1, S2
*NSET, NSET=bottom
1, 2, 3, 4
)");
  EXPECT_THAT(groups_in(file, 1),
              ElementsAre(Pair("bottom", "1 at 1 0 0"), Pair("left", "1 at 0 1 0"),
                          Pair("slope", "1 at 1 1 0")));
  EXPECT_THAT(file.blocks[1].nodes, ElementsAre(2, 0, 5));
}

TEST_F(TextFormats, BadAbaqusFilesAreRefusedWithTheirCause) {
  const auto after = [&](const std::string& more) {
    return complaint(abaqus_cube + "END", "END", more);
  };
  EXPECT_THAT(complaint(abaqus_cube, "70, 80", "70"),
              HasSubstr("mesh:14: element 7 does not have"));
  EXPECT_THAT(complaint(abaqus_cube, "70, 80", "70, 81"), HasSubstr("node 81, which is not"));
  EXPECT_THAT(complaint(abaqus_cube, "80, 0", "70, 0"), HasSubstr("node 70 is defined twice"));
  EXPECT_THAT(complaint(abaqus_cube, "1.D0", "one"), HasSubstr("mesh:3: expected a number"));
  EXPECT_THAT(after("*surface, name=a\n7, S7"), HasSubstr("out of range"));
  EXPECT_THAT(after("*elset, elset=a\n7, 8"), HasSubstr("element 8, which is not"));
  EXPECT_THAT(after("*elset, elset=a\nb"), HasSubstr("no set \"b\""));
  EXPECT_THAT(after("*nset, nset=a, generate\n1, 4, 0"), HasSubstr("GENERATE"));
  EXPECT_THAT(after("*ngen"), HasSubstr("*ngen"));
  EXPECT_THAT(after("*part, name=a"), HasSubstr("truncated"));
  EXPECT_THAT(after("*assembly"), HasSubstr("truncated"));
  EXPECT_THAT(after("*include, input=."), HasSubstr("not a regular file"));
  write("other", "*include, input=mesh");
  EXPECT_THAT(after("*include, input=other"), HasSubstr("cycle"));
  std::string doublings = "*nset, nset=all\n";
  for (int k = 0; k < 60; ++k) doublings += "all\n";
  EXPECT_THAT(after(doublings), HasSubstr("bomb"));
}

/// A square of four triangles round its centre, as DOLFINx lays it out.
const std::string xdmf_square = R"xml(<?xml version="1.0"?><!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>
<Xdmf Version="3.0" xmlns:xi="https://www.w3.org/2001/XInclude"><Domain>
<Grid Name="mesh" GridType="Uniform">
 <Topology TopologyType="Triangle" NumberOfElements="4">
  <DataItem Dimensions="4 3">0 1 4 1 2 4 2 3 4 3 0 4</DataItem></Topology>
 <Geometry GeometryType="XY"><DataItem Dimensions="5 2">0 0 6 0 6 6 0 6 3 3</DataItem></Geometry>
</Grid>
<Grid Name="cell_tags"><xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>
 <Topology TopologyType="Triangle"><DataItem Dimensions="2 3">4 3 2 1 0 4</DataItem></Topology>
 <Attribute Name="cell_tags" Center="Cell"><DataItem Dimensions="2 1">8 9</DataItem></Attribute>
</Grid>
<Grid Name="cut"><Geometry Reference="XML">/Xdmf/Domain/Grid/Geometry</Geometry>
 <Topology TopologyType="PolyLine"><DataItem Dimensions="2 2">0 4 2 4</DataItem></Topology>
 <Attribute Name="cut" Center="Cell"><DataItem Dimensions="2">0 0</DataItem></Attribute>
</Grid>
<Grid GridType="Collection" CollectionType="Temporal"><Grid/><Grid>
 <xi:include xpointer="xpointer(//Grid[@Name='mesh']/*[self::Topology or self::Geometry])"/>
 <Attribute Name="E" Center="Cell"><DataItem Dimensions="4">0.5 1 2 3</DataItem></Attribute>
 <Attribute Name="p"><DataItem Dimensions="5">5 4 3 2 1</DataItem></Attribute>
</Grid></Grid>
</Domain></Xdmf>)xml";

TEST_F(TextFormats, XdmfGridsMarkTheSameCells) {
  const MeshFile file = read(xdmf_square);
  EXPECT_THAT(groups_in(file, 2), ElementsAre(Pair("8", "1 at 3 5 0"), Pair("9", "1 at 3 1 0")));
  EXPECT_THAT(groups_in(file, 1), ElementsAre(Pair("0", "2 at 3 3 0")));
  std::map<std::string, std::vector<double>> arrays;
  for (const MeshArray& array : file.arrays) arrays[array.name] = array.values;
  EXPECT_THAT(arrays["p"], ElementsAre(5, 4, 3, 2, 1));
  // The blocks are region 9, the cells without a marker, region 8 and the facets.
  EXPECT_THAT(arrays["E"], ElementsAre(0.5, 1, 3, 2, testing::IsNan(), testing::IsNan()));
}

TEST_F(TextFormats, SortedFacetsAreTurnedToAgree) {
  EXPECT_THAT(read(xdmf_square).blocks.back().nodes, ElementsAre(0, 4, 4, 2));
}

TEST_F(TextFormats, BadXdmfFilesAreRefusedWithTheirCause) {
  const auto cause = [&](const char* old, const char* bad) {
    return complaint(xdmf_square, old, bad);
  };
  EXPECT_THAT(cause("\"5 2\"", "\"5000000000 2\""), HasSubstr("but it has 10 values"));
  EXPECT_THAT(cause("3 0 4<", "3 0 5<"), HasSubstr("out of range"));
  EXPECT_THAT(cause("\"2\">0 0", "\"3\">0 0 0"), HasSubstr("3 values for 2 cells"));
  EXPECT_THAT(cause("\"Triangle\"", "\"Triangle_10\""), HasSubstr("triangle_10"));
  EXPECT_THAT(cause("[]", "[<!ENTITY a 'b'>]"), HasSubstr("entities"));
  EXPECT_THAT(cause("xpointer=", "href='other' xpointer="), HasSubstr("another file"));
  EXPECT_THAT(cause("@Name='mesh'", "//*[//*]"), HasSubstr("simple path"));
  EXPECT_THAT(cause(">/Xdmf/Domain/Grid/", ">/Xdmf/Domain/Grid[3]/"), HasSubstr("cycle"));
  EXPECT_THAT(cause("5 2\">0 0 6 0 6 6 0 6 3 3", "9999 2\" Format='Binary'>mesh"),
              HasSubstr("too short"));
}

TEST_F(TextFormats, DolfinFacetsLieOppositeTheSortedVertices) {
  const std::string text = R"(<dolfin><mesh celltype="triangle" dim="2"><vertices size="3">
<vertex index="1" x="2" y="0"/><vertex index="0" x="0" y="0"/><vertex index="2" x="0" y="2"/>
</vertices><cells size="1"><triangle index="0" v0="2" v1="0" v2="1"/></cells><domains>
<mesh_value_collection type="uint" dim="1" size="1">
<value cell_index="0" local_entity="0" value="4"/></mesh_value_collection></domains></mesh></dolfin>)";
  EXPECT_THAT(groups_in(read(text), 1), ElementsAre(Pair("4", "1 at 1 1 0")));
  EXPECT_THAT(complaint(text, "size=\"3\"", "size=\"3000000000\""), HasSubstr("but it has 3"));
  EXPECT_THAT(complaint(text, "index=\"1\"", "index=\"0\""), HasSubstr("twice"));
  EXPECT_THAT(complaint(text, "v0=\"2\"", "v0=\"3\""), HasSubstr("out of range"));
  EXPECT_THAT(complaint(text, "entity=\"0\"", "entity=\"3\""), HasSubstr("out of range"));
}

}  // namespace
}  // namespace osier
