#include "solvers/output/output_mesh.hpp"

#include <algorithm>
#include <map>

#include "solvers/fsi/level.hpp"

namespace osier {

OutputMesh::OutputMesh(const Level& level) : whole_(level.mesh()) {
  if (level.domain.problem.solids.size() < 2) return;
  const auto region_of = [&](int cell) { return level.domain.region_of[whole_.coarse_cell(cell)]; };
  // The fluid shares the nodes of the last solid there.
  std::vector<int> last_region(whole_.nodes());
  for (int cell = 0; cell < whole_.cells(); ++cell) {
    for (const int node : whole_.nodes_in(cell))
      last_region[node] = std::max(last_region[node], region_of(cell));
  }
  LocalMesh& mesh = parted_.emplace(whole_);
  std::vector<int> numbers(whole_.nodes(), -1);
  std::map<std::pair<int, int>, int> copies;
  auto entry = mesh.cell_nodes.begin();
  for (int cell = 0; cell < whole_.cells(); ++cell) {
    for (const int node : whole_.nodes_in(cell)) {
      const bool is_copy = !level.material(cell).is_fluid() && region_of(cell) != last_region[node];
      int& number =
          is_copy ? copies.try_emplace({node, region_of(cell)}, -1).first->second : numbers[node];
      if (number < 0) {
        number = static_cast<int>(originals_.size());
        originals_.push_back(node);
      }
      *entry++ = number;
    }
  }
  mesh.points = spread(whole_.points);
  mesh.node_owners = spread(whole_.node_owners);
}

}  // namespace osier
