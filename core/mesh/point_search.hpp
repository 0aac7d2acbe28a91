#pragma once

#include <memory>
#include <vector>

#include "core/tensor.hpp"

namespace osier {

/// A k-d tree of points. Threads may search it at the same time.
class PointSearch {
 public:
  /// There must be at least one.
  explicit PointSearch(std::vector<Point> points);
  ~PointSearch();
  PointSearch(const PointSearch&) = delete;
  PointSearch& operator=(const PointSearch&) = delete;

  double distance_to_nearest(const Point& position) const;
  /// The numbers of the points within a distance, rising.
  std::vector<int> within(const Point& position, double distance) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace osier
