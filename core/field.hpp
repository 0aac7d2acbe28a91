#pragma once

#include <functional>
#include <vector>

#include "core/tensor.hpp"

namespace osier {

/// A function of undeformed position and time.
using ScalarField = std::function<double(const Point&, double)>;
/// One function for each axis, or none if the field is not given. A boundary's velocity or
/// displacement has an empty one for a component that is free.
using VectorField = std::vector<ScalarField>;

inline Point evaluate(const VectorField& field, const Point& position, double time) {
  Point value{};
  for (size_t axis = 0; axis < field.size(); ++axis) {
    if (field[axis]) value.entries[axis] = field[axis](position, time);
  }
  return value;
}

}  // namespace osier
