#include "core/mesh/blending.hpp"

#include <cmath>

#include "core/basis.hpp"

namespace osier {
namespace {

bool is_on_rim(int dim, int node, int of) {
  for (int axis = 0; axis < dim; ++axis) {
    if (digit(of, axis) != 1 && digit(of, axis) != digit(node, axis)) return false;
  }
  return node != of;
}

std::vector<Blend> list_blends(int dim) {
  std::vector<Blend> list;
  for (int part = 1; part <= dim; ++part) {
    for (int node = 0; node < nodes_per_cell(dim); ++node) {
      if (part_dimension(dim, node) != part) continue;
      Blend& blend = list.emplace_back(Blend{node, {}});
      for (int k = 0; k < nodes_per_cell(dim); ++k) {
        if (!is_on_rim(dim, k, node)) continue;
        blend.rim.emplace_back(k, -std::pow(-0.5, part - part_dimension(dim, k)));
      }
    }
  }
  return list;
}

}  // namespace

int part_dimension(int dim, int node) {
  int count = 0;
  for (int axis = 0; axis < dim; ++axis) count += digit(node, axis) == 1 ? 1 : 0;
  return count;
}

const std::vector<Blend>& blends(int dim) {
  static const std::vector<Blend> lists[] = {list_blends(2), list_blends(3)};
  return lists[dim - 2];
}

}  // namespace osier
