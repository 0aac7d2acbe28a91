#include <gtest/gtest.h>

#include <set>

#include "core/mesh/cell_map.hpp"
#include "core/mesh/local_mesh.hpp"
#include "core/mesh/ordering.hpp"
#include "tests/support/box.hpp"

namespace osier {
namespace {

double volume(const Mesh& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.cells(); ++cell) sum += CellMap(mesh, cell).volume();
  return sum;
}

LocalMesh whole(const Mesh& mesh) { return distribute(mesh, std::vector<int>(mesh.cells()), 0); }

class Meshes : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Dimensions, Meshes, testing::Values(2, 3));

TEST_P(Meshes, ShareNodesHoweverTheirCellsAreTurned) {
  const int dim = GetParam();
  for (unsigned seed = 1; seed <= 5; ++seed) {
    LocalMesh mesh = whole(test::Box{dim, 2, 0.2, nullptr, seed}.mesh().mesh);
    for (const int nodes_per_edge : {5, 9, 17}) {
      EXPECT_EQ(mesh.nodes(), power(nodes_per_edge, dim));
      EXPECT_NEAR(volume(mesh), 1, 1e-13);
      mesh = refine(mesh);
    }
  }
}

TEST_P(Meshes, AreRefinedOnTheirCurvedGeometry) {
  // Quadratic cells hold the region under a parabola exactly.
  Mesh curved = test::Box{GetParam(), 2}.mesh().mesh;
  for (Point& point : curved.points) point[1] *= 1 + point[0] * point[0];
  const LocalMesh fine = refine(refine(whole(curved)));
  EXPECT_NEAR(volume(fine), 4.0 / 3, 1e-13);
  int on_top = 0;
  for (const Point& p : fine.points) on_top += std::abs(p[1] - 1 - p[0] * p[0]) < 1e-13 ? 1 : 0;
  EXPECT_EQ(on_top, power(17, GetParam() - 1));
}

TEST_P(Meshes, HaveOneOwnerForEachNode) {
  const int dim = GetParam();
  const Mesh coarse = test::Box{dim, 4, 0, nullptr, 3}.mesh().mesh;
  std::vector<int> owners(coarse.cells());
  for (int cell = 0; cell < coarse.cells(); ++cell) {
    owners[cell] = static_cast<int>(3 * coarse.centre(cell)[0]);
  }
  std::multiset<std::array<long, 3>> owned;
  for (int rank = 0; rank < 3; ++rank) {
    const LocalMesh share = refine(distribute(coarse, owners, rank));
    EXPECT_LT(share.cells(), coarse.cells() << dim);
    for (int node = 0; node < share.nodes(); ++node) {
      const Point p = 16 * share.points[node];
      if (share.owns_node(node))
        owned.insert({std::lround(p[0]), std::lround(p[1]), std::lround(p[2])});
    }
  }
  EXPECT_EQ(owned.size(), power(17, dim));
  EXPECT_EQ(std::set(owned.begin(), owned.end()).size(), owned.size());
}

}  // namespace
}  // namespace osier
