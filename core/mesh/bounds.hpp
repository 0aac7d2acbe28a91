#pragma once

#include <algorithm>

#include "core/mesh/mesh.hpp"

namespace osier {

/// The smallest box along the axes around some points.
struct Bounds {
  Point low{{HUGE_VAL, HUGE_VAL, HUGE_VAL}};
  Point high{{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

  OSIER_INLINE void add(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = point[axis] < low[axis] ? point[axis] : low[axis];
      high[axis] = point[axis] > high[axis] ? point[axis] : high[axis];
    }
  }

  OSIER_INLINE bool meets(const Bounds& other) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (other.high[axis] < low[axis] || high[axis] < other.low[axis]) return false;
    }
    return true;
  }

  Point sides() const { return high - low; }
  Point centre() const { return 0.5 * (low + high); }

  int longest_axis() const {
    const Point lengths = sides();
    return static_cast<int>(std::max_element(lengths.entries, lengths.entries + 3) -
                            lengths.entries);
  }
};

inline Bounds bounds_of(const Mesh& mesh) {
  Bounds bounds;
  for (const Point& point : mesh.points) bounds.add(point);
  return bounds;
}

}  // namespace osier
