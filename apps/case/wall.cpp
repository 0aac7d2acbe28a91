#include "apps/case/wall.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/case/arrays.hpp"
#include "core/error.hpp"
#include "core/mesh/wall_growth.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

void read_thickness(const Section& wall, int dim, WallRequest& request) {
  if (!wall.has("thickness")) wall.fail("needs the key \"thickness\".");
  request.is_of_radius = wall.has_table("thickness") && !wall.table("thickness").has("field");
  const Section section = request.is_of_radius ? wall.table("thickness") : wall;
  const std::string key = request.is_of_radius ? "of_radius" : "thickness";
  if (request.is_of_radius) section.allow_only({"of_radius"});
  if (!section.varies(key)) section.positive(key);
  request.thickness = [field = section.function_of_place(key), origin = section.origin(key),
                       dim](const Point& position) {
    const double value = field(position, 0);
    if (value > 0) return value;
    throw input_error(fmt::format("{} must be positive, but is {:g} at {}.", origin, value,
                                  to_text(position, dim)));
  };
}

}  // namespace

void read_wall(const Section& mesh, const std::vector<Section>& users) {
  constexpr int most_layers = 100;
  const Section section = mesh.table("wall");
  section.allow_only({"from", "thickness", "layers"});
  section.set_default("layers", 2);
  MeshArrays& arrays = *section.context().arrays;
  WallRequest request;
  request.origin = section.origin();
  request.from = section.groups("from");
  request.layers = section.integer("layers", 1, most_layers);
  request.scale = arrays.placement.scale;
  request.is_axisymmetric = mesh.has("geometry") && mesh.formula("geometry") == "axisymmetric";
  read_thickness(section, arrays.file.dimension(), request);
  for (const Section& user : users) {
    for (const std::string& name : user.groups("region")) request.regions.push_back(name);
  }
  if (std::count(request.from.begin(), request.from.end(), "0") > 0)
    arrays.file.keep_group_zero(arrays.file.dimension() - 1);
  for (std::string& text : grow_wall(arrays.file, request))
    section.context().notices.push_back(std::move(text));
  arrays.fields.clear();
}

}  // namespace osier
