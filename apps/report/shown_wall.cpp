#include "apps/report/shown_wall.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace osier {
namespace {

/// Joins `copies` of a wall's lines by triangles. `place` gives a point's position in a copy.
WallSurface swept(const WallSurface& lines, int copies, bool is_closed,
                  const std::function<Point(int point, int copy)>& place) {
  WallSurface skin{lines.dim, lines.is_axisymmetric};
  const int count = static_cast<int>(lines.points.size());
  for (const VtkField& field : lines.fields) skin.fields.push_back({field.name, 1, {}});
  for (int copy = 0; copy < copies; ++copy) {
    for (int point = 0; point < count; ++point) {
      skin.points.push_back(place(point, copy));
      for (size_t k = 0; k < skin.fields.size(); ++k)
        skin.fields[k].values.push_back(lines.fields[k].values[point]);
    }
    if (copy + 1 == copies && !is_closed) break;
    const int here = copy * count;
    const int next = (copy + 1) % copies * count;
    for (size_t i = 0; i < lines.corners.size(); i += 2) {
      const int a = lines.corners[i];
      const int b = lines.corners[i + 1];
      skin.corners.insert(skin.corners.end(),
                          {here + a, here + b, next + b, here + a, next + b, next + a});
    }
  }
  return skin;
}

WallSurface revolved_skin(const WallSurface& lines) {
  constexpr int copies = 48;
  return swept(lines, copies, true, [&](int point, int copy) {
    const double angle = 2 * M_PI * copy / copies;
    const Point& at = lines.points[point];
    return Point{{at[0], at[1] * std::cos(angle), at[1] * std::sin(angle)}};
  });
}

WallSurface band_along(const WallSurface& lines) {
  std::vector<Point> inward(lines.points.size());
  for (size_t i = 0; i < lines.corners.size(); i += 2) {
    const Point along = lines.points[lines.corners[i + 1]] - lines.points[lines.corners[i]];
    for (const size_t end : {i, i + 1})
      inward[lines.corners[end]] += unit(cross(Point{{0, 0, 1}}, along));
  }
  // The bands of a narrow channel must not meet.
  const Point sides = bounds_around(lines.points).sides();
  const auto [least, most] = std::minmax(sides[0], sides[1]);
  const double width = std::clamp(least / 10, most / 500, most / 80);
  return swept(lines, 2, false, [&](int point, int copy) {
    return lines.points[point] +
           (copy * width / std::max(norm(inward[point]), 1.0)) * inward[point];
  });
}

/// Merges the points in each cube of a grid into their mean.
WallSurface clustered(const WallSurface& fine, double side) {
  const Point origin = bounds_around(fine.points).low;
  std::map<std::array<std::int64_t, 3>, int> cubes;
  std::vector<int> cluster_of;
  for (const Point& point : fine.points) {
    const auto index = [&](int axis) { return std::llround((point[axis] - origin[axis]) / side); };
    const int next = static_cast<int>(cubes.size());
    cluster_of.push_back(cubes.try_emplace({index(0), index(1), index(2)}, next).first->second);
  }
  std::vector<float> members(cubes.size());
  for (const int cluster : cluster_of) ++members[cluster];
  WallSurface coarse{fine.dim, fine.is_axisymmetric, std::vector<Point>(cubes.size())};
  for (const VtkField& field : fine.fields)
    coarse.fields.push_back({field.name, 1, std::vector<float>(cubes.size())});
  for (size_t point = 0; point < cluster_of.size(); ++point) {
    const int cluster = cluster_of[point];
    coarse.points[cluster] += (1.0 / members[cluster]) * fine.points[point];
    for (size_t k = 0; k < fine.fields.size(); ++k)
      coarse.fields[k].values[cluster] += fine.fields[k].values[point] / members[cluster];
  }
  std::set<std::array<int, 3>> triangles;
  for (auto corner = fine.corners.begin(); corner != fine.corners.end(); corner += 3) {
    std::array<int, 3> own{cluster_of[corner[0]], cluster_of[corner[1]], cluster_of[corner[2]]};
    if (own[0] == own[1] || own[1] == own[2] || own[2] == own[0]) continue;
    std::rotate(own.begin(), std::min_element(own.begin(), own.end()), own.end());
    if (triangles.insert(own).second)
      coarse.corners.insert(coarse.corners.end(), own.begin(), own.end());
  }
  return coarse;
}

}  // namespace

Bounds bounds_around(const std::vector<Point>& points) {
  Bounds bounds;
  for (const Point& point : points) bounds.add(point);
  return bounds;
}

WallSurface shown_wall(const WallSurface& wall, size_t most_points) {
  WallSurface fine{wall.dim, wall.is_axisymmetric, wall.points, wall.corners};
  std::copy_if(wall.fields.begin(), wall.fields.end(), std::back_inserter(fine.fields),
               [](const VtkField& field) { return field.components == 1; });
  if (wall.dim == 2) fine = wall.is_axisymmetric ? revolved_skin(fine) : band_along(fine);
  if (fine.points.size() <= most_points) return fine;
  double area = 0;
  for (auto corner = fine.corners.begin(); corner != fine.corners.end(); corner += 3) {
    const Point& first = fine.points[corner[0]];
    area += norm(cross(fine.points[corner[1]] - first, fine.points[corner[2]] - first)) / 2;
  }
  double side = std::sqrt(area / static_cast<double>(most_points));
  for (;;) {
    WallSurface coarse = clustered(fine, side);
    if (coarse.points.size() <= most_points) return coarse;
    side *= 1.15;
  }
}

}  // namespace osier
