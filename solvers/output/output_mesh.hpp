#pragma once

#include <optional>
#include <vector>

#include "core/mesh/local_mesh.hpp"

namespace osier {

struct Level;

/// A level's mesh as it is written. Stress jumps where solids meet, so each has its own nodes
/// there. The nodes of the owned cells come first.
class OutputMesh {
 public:
  explicit OutputMesh(const Level& level);

  const LocalMesh& mesh() const { return parted_ ? *parted_ : whole_; }

  /// Takes values with `width` to a node from the level's nodes to these.
  template <class Value>
  std::vector<Value> spread(std::vector<Value> values, size_t width = 1) const {
    if (!parted_) return values;
    std::vector<Value> copies(originals_.size() * width);
    for (size_t i = 0; i < copies.size(); ++i)
      copies[i] = values[originals_[i / width] * width + i % width];
    return copies;
  }

 private:
  const LocalMesh& whole_;
  std::optional<LocalMesh> parted_;
  /// The level's node that each node of `parted_` stands for.
  std::vector<int> originals_;
};

}  // namespace osier
