#include "solvers/output/drawing.hpp"

#include <algorithm>

#include "core/mesh/bounds.hpp"

namespace osier {
namespace {

constexpr int most_width = 1400;
constexpr int most_height = 700;

/// Right, up and the field's value.
using Corner = Point;

struct Triangle {
  std::array<Corner, 3> corners;
  int cell;
};

/// Along the mesh's longest side: on a symmetry plane if there is one, else through the middle of
/// the solid, or of the fluid.
void choose_slice(const Domain& domain, Picture& picture) {
  const Mesh& mesh = domain.mesh;
  const Bounds bounds = bounds_of(mesh);
  const Point sides = bounds.sides();
  picture.across = bounds.longest_axis();
  const int first = picture.across == 0 ? 1 : 0;
  const int second = picture.across == 2 ? 1 : 2;
  picture.normal = sides[first] < 0.99 * sides[second] ? first : second;
  double moment = 0;
  double volume = 0;
  std::optional<double> symmetry;
  for (int cell = 0; cell < mesh.cells() && !symmetry; ++cell) {
    for (int face = 0; face < faces_per_cell(3); ++face) {
      const FaceCondition& condition = domain.conditions[cell][face];
      if (condition.kind != FaceCondition::Kind::slip || !condition.normal) continue;
      for (const int axis : {first, second}) {
        const double outward = (*condition.normal)[axis];
        if (std::abs(outward) < 0.999) continue;
        picture.normal = axis;
        symmetry = mesh.points[mesh.face_name(cell, face)][axis] - 1e-5 * outward * sides[axis];
      }
    }
    if (domain.has_solid() && domain.is_fluid(cell)) continue;
    const double own =
        determinant(CellMap(mesh, cell).jacobian(shapes_at_nodes(3)[centre_node(3)]));
    moment += own * mesh.centre(cell)[picture.normal];
    volume += own;
  }
  picture.offset = symmetry.value_or(moment / volume);
  picture.up = first + second - picture.normal;
}

/// Cuts the cells into simplices between their nodes, on which the field is taken as linear.
class Triangulation {
 public:
  Triangulation(const HostSolution& solution, const std::vector<Point>& field,
                const Picture& picture)
      : solution_(solution), mesh_(solution.level.mesh()), field_(field), picture_(picture) {}

  using Visitor = std::function<void(const Triangle&)>;

  /// A list of them would take more memory than the solver's vectors.
  void for_each_triangle(const Visitor& visit) const {
    const int dim = mesh_.dim;
    for (int cell = 0; cell < mesh_.owned_cells; ++cell) {
      const int* const nodes = mesh_.nodes_of(cell);
      if (dim == 3) {
        const auto below =
            std::count_if(nodes, nodes + 27, [&](int node) { return height(node) < 0; });
        if (below == 0 || below == 27) continue;
      }
      for (int child = 0; child < children_per_cell(dim); ++child) {
        // Each order of the axes is a path from one corner to the opposite, and so a simplex.
        std::array<int, 3> strides{1, 3, 9};
        do {
          std::array<int, 4> simplex{};
          int k = digit(child, 0, 2) + 3 * digit(child, 1, 2) + 9 * digit(child, 2, 2);
          simplex[0] = nodes[k];
          for (int i = 0; i < dim; ++i) simplex[i + 1] = nodes[k += strides[i]];
          cut(simplex, mesh_.coarse_cell(cell), visit);
        } while (std::next_permutation(strides.begin(), strides.begin() + dim));
      }
    }
  }

 private:
  double height(int node) const { return mesh_.points[node][picture_.normal] - picture_.offset; }

  Corner at(int node) const {
    const Point position = mesh_.points[node] + solution_.displacement[node];
    return {{position[picture_.across], position[picture_.up], norm(field_[node])}};
  }

  void cut(const std::array<int, 4>& simplex, int cell, const Visitor& visit) const {
    if (mesh_.dim == 2) return visit({{at(simplex[0]), at(simplex[1]), at(simplex[2])}, cell});
    std::vector<Corner> cuts;
    for (const int a : simplex) {
      for (const int b : simplex) {
        if (height(a) >= 0 || height(b) < 0) continue;
        cuts.push_back(at(a) + (height(a) / (height(a) - height(b))) * (at(b) - at(a)));
      }
    }
    // Four cuts come in the order of a strip.
    for (size_t i = 2; i < cuts.size(); ++i) visit({{cuts[i - 2], cuts[i - 1], cuts[i]}, cell});
  }

  const HostSolution& solution_;
  const LocalMesh& mesh_;
  const std::vector<Point>& field_;
  const Picture& picture_;
};

void frame(const Communicator& ranks, const Triangulation& slice, Picture& picture) {
  double bounds[] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  slice.for_each_triangle([&](const Triangle& triangle) {
    for (const Corner& corner : triangle.corners) {
      for (int i = 0; i < 4; ++i) bounds[i] = std::max(bounds[i], (i < 2 ? -1 : 1) * corner[i % 2]);
    }
  });
  ranks.reduce(bounds, 4, MPI_MAX);
  const double width = bounds[0] + bounds[2];
  const double height = bounds[1] + bounds[3];
  if (!(width > 0 && height > 0 && width + height < HUGE_VAL)) return;
  picture.left = -bounds[0];
  picture.top = bounds[3];
  picture.pixel = std::max(width / most_width, height / most_height);
  picture.width = std::max(1, static_cast<int>(std::lround(width / picture.pixel)));
  picture.height = std::max(1, static_cast<int>(std::lround(height / picture.pixel)));
}

void fill(const Triangle& triangle, Picture& picture) {
  // Pixels' centres are at whole numbers.
  Point x{};
  Point y{};
  Point values{};
  for (int k = 0; k < 3; ++k) {
    x[k] = (triangle.corners[k][0] - picture.left) / picture.pixel - 0.5;
    y[k] = (picture.top - triangle.corners[k][1]) / picture.pixel - 0.5;
    values[k] = triangle.corners[k][2];
  }
  const Matrix to_weights = inverse(Matrix{{x, y, {{1, 1, 1}}}});
  if (!std::isfinite(norm(to_weights * values))) return;
  const auto span = [](const Point& p, int size) {
    const auto [low, high] = std::minmax({p[0], p[1], p[2]});
    return std::pair(static_cast<int>(std::ceil(std::max(low - 1e-6, 0.0))),
                     static_cast<int>(std::floor(std::min(high + 1e-6, size - 1.0))));
  };
  const auto [first_column, last_column] = span(x, picture.width);
  const auto [first_row, last_row] = span(y, picture.height);
  for (int row = first_row; row <= last_row; ++row) {
    for (int column = first_column; column <= last_column; ++column) {
      const Point weights = to_weights * Point{{1.0 * column, 1.0 * row, 1}};
      if (std::min({weights[0], weights[1], weights[2]}) < -1e-6) continue;
      picture.values[row * picture.width + column] = static_cast<float>(dot(weights, values));
      picture.cells[row * picture.width + column] = triangle.cell;
    }
  }
}

}  // namespace

Picture draw_picture(const HostSolution& solution) {
  const Domain& domain = solution.level.domain;
  const Communicator& ranks = solution.level.ranks();
  const bool moves = domain.has_fluid() || domain.problem.time;
  Picture picture;
  picture.quantity = moves ? "speed" : "displacement";
  const auto& regions = domain.region_of;
  if (domain.has_fluid())
    picture.fluid_cells = static_cast<int>(std::count(regions.begin(), regions.end(), 0));
  if (domain.mesh.dim == 3) choose_slice(domain, picture);
  const Triangulation slice(solution, moves ? solution.velocity : solution.displacement, picture);
  frame(ranks, slice, picture);
  picture.values.resize(static_cast<size_t>(picture.width) * picture.height);
  picture.cells.resize(picture.values.size(), -1);
  if (picture.values.empty()) return picture;
  slice.for_each_triangle([&](const Triangle& triangle) { fill(triangle, picture); });
  ranks.reduce(picture.values.data(), picture.values.size(), MPI_MAX);
  ranks.reduce(picture.cells.data(), picture.cells.size(), MPI_MAX);
  return picture;
}

}  // namespace osier
