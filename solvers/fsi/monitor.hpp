#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/tensor.hpp"

namespace osier {

struct Monitor {
  enum class Kind { point, force, flow_rate, mean_pressure, reaction, volume, wall_shear };

  std::string origin;
  std::string name;
  Kind kind = Kind::point;
  Point point{};
  std::vector<std::string> groups;
  /// Whether the point is one of the immersed solid's. By default it is, if it lies in its mesh.
  std::optional<bool> is_immersed{};
};

}  // namespace osier
