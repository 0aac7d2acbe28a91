#pragma once

#include "core/tensor.hpp"

namespace osier {

/// The space that some directions span.
struct Span {
  /// Returns the part of a unit vector that is new, or zero if it adds next to nothing.
  Point add(const Point& direction) {
    const Point rest = direction - projector * direction;
    const double square = dot(rest, rest);
    if (square < 1e-4) return {};
    projector += (1 / square) * outer(rest, rest);
    return rest;
  }

  Matrix projector{};
};

inline Point along_axis(int axis) {
  Point direction{};
  direction[axis] = 1;
  return direction;
}

}  // namespace osier
