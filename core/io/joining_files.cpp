#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/io/elements.hpp"
#include "core/io/encoding.hpp"
#include "core/io/joining.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

void append_arrays(MeshFile& whole, MeshFile& part) {
  const size_t elements = count_elements(whole);
  for (const MeshArray& array : part.arrays) {
    auto own = std::find_if(whole.arrays.begin(), whole.arrays.end(), [&](const MeshArray& other) {
      return other.name == array.name && other.on_elements == array.on_elements;
    });
    if (own == whole.arrays.end())
      own = whole.arrays.insert(own, {array.name, array.on_elements, array.components, {}});
    if (own->components != array.components) {
      whole.notices.push_back(
          fmt::format("the array \"{}\" of {} is left out, since an earlier one has another number "
                      "of components",
                      printable(array.name), part.name));
      continue;
    }
    own->values.resize((array.on_elements ? elements : whole.points.size()) * array.components,
                       NAN);
    own->values.insert(own->values.end(), array.values.begin(), array.values.end());
  }
}

}  // namespace

MeshFile unite(std::vector<MeshFile> files) {
  std::stable_sort(files.begin(), files.end(), [](const MeshFile& a, const MeshFile& b) {
    return a.dimension() > b.dimension();
  });
  MeshFile whole = std::move(files.at(0));
  std::vector<MeshPart> parts{{whole.name, 0}};
  for (size_t k = 1; k < files.size(); ++k) {
    MeshFile part = std::move(files[k]);
    const size_t first = parts.emplace_back(MeshPart{part.name, whole.points.size()}).first_point;
    if (first + part.points.size() > limits::mesh_nodes) {
      throw input_error(fmt::format("{}: the mesh exceeds the limit of {} nodes.", part.name,
                                    with_commas(limits::mesh_nodes)));
    }
    append_arrays(whole, part);
    whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
    for (ElementBlock& block : part.blocks) {
      for (int& node : block.nodes) node += static_cast<int>(first);
      whole.blocks.push_back(std::move(block));
    }
    whole.group_names.merge(part.group_names);
    whole.notices.insert(whole.notices.end(), part.notices.begin(), part.notices.end());
  }
  pad_arrays(whole);
  join_parts(whole, parts);
  return whole;
}

}  // namespace osier
