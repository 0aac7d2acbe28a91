#pragma once

#include <vector>

#include "core/mesh/mesh.hpp"

namespace osier {

/// Sorts cells by recursive bisection, so that any run of them is compact in space.
void sort_in_space(const Mesh& mesh, std::vector<int>& cells);

/// Cells, and the faces between them.
struct CellGraph {
  void add_edge(int other, int cut_cost) {
    neighbours.items.push_back(other);
    cut_costs.push_back(cut_cost);
  }
  void finish_cell(int weight) {
    neighbours.offsets.push_back(static_cast<int>(neighbours.items.size()));
    weights.push_back(weight);
  }

  Lists neighbours;
  std::vector<int> cut_costs;
  std::vector<int> weights;
};

/// Of parting two neighbours. Stretched cells are strongly coupled across their large faces, and
/// the smoother can only follow that coupling within a rank.
int cut_cost(const Mesh& mesh, int a, int b);

/// A part for each cell: equal weights, and cheap cuts.
std::vector<int> partition(const CellGraph& graph, int parts);

/// How few faces cut the mesh in halves.
int faces_across(const Mesh& mesh);

/// The nodes in an order of elimination that causes little fill.
std::vector<int> nested_dissection(const Mesh& mesh);

}  // namespace osier
