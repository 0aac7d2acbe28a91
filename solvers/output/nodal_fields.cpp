#include "solvers/output/nodal_fields.hpp"

namespace osier {
namespace {

VtkField vector_field(const char* name, const std::vector<Point>& points) {
  VtkField field{name, 3, {}};
  field.values.reserve(3 * points.size());
  for (const Point& point : points) {
    for (const double value : point.entries) field.values.push_back(static_cast<float>(value));
  }
  return field;
}

/// Running means at the nodes.
class NodalMean {
 public:
  NodalMean(const char* name, int components, size_t nodes)
      : field_{name, components, std::vector<float>(nodes * components)}, counts_(nodes) {}

  void add(size_t node, std::initializer_list<double> values) {
    const double weight = 1.0 / ++counts_[node];
    float* mean = &field_.values[node * values.size()];
    for (const double value : values) {
      *mean += static_cast<float>(weight * (value - *mean));
      ++mean;
    }
  }

  VtkField take() && { return std::move(field_); }

 private:
  VtkField field_;
  std::vector<int> counts_;
};

}  // namespace

VtkFields nodal_fields(const HostSolution& solution) {
  const Level& level = solution.level;
  const LocalMesh& mesh = level.mesh();
  const bool has_solid = level.domain.has_solid();
  std::vector<bool> in_fluid(mesh.nodes());
  NodalMean pressure("pressure", 1, mesh.nodes());
  NodalMean stress("solid_stress", 6, has_solid ? mesh.nodes() : 0);
  for (const bool fluid : {true, false}) {
    for (int cell = 0; cell < mesh.cells(); ++cell) {
      if (level.material(cell).is_fluid() != fluid) continue;
      const auto values = solution.on(cell);
      for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
        const int node = mesh.nodes_of(cell)[k];
        if (fluid) {
          in_fluid[node] = true;
          pressure.add(node, {values.multiplier(mesh.points[node])});
          continue;
        }
        const Sample here = values.near_node(k);
        const Matrix& s = here.stress;
        stress.add(node, {s[0][0], s[1][1], s[2][2], s[0][1], s[1][2], s[0][2]});
        if (!in_fluid[node]) pressure.add(node, {here.pressure});
      }
    }
  }

  VtkField regions{"region", 1, {}};
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    const int region = level.domain.region_of[mesh.coarse_cell(cell)];
    regions.values.push_back(static_cast<float>(region + (level.domain.has_fluid() ? 0 : 1)));
  }
  VtkFields fields;
  fields.at_nodes.push_back(vector_field("velocity", solution.velocity));
  fields.at_nodes.push_back(std::move(pressure).take());
  fields.at_nodes.push_back(vector_field("displacement", solution.displacement));
  if (has_solid) fields.at_nodes.push_back(std::move(stress).take());
  fields.on_cells.push_back(std::move(regions));
  return fields;
}

}  // namespace osier
